"""Tests of `selgraph._selection`."""
