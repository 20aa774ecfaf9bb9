"""Tests of the project itself: its docs, its installation and its layers."""
