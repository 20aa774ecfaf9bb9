"""Tests of `selgraph._data`."""
