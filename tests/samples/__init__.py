"""Tests of `selgraph._samples`."""
