"""Tests of `selgraph._report`."""
