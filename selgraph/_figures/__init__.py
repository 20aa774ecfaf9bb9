"""Figures. Only `canvas`, `intervals`, `grid` and `studies` need matplotlib."""
