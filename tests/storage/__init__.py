"""Tests of `selgraph._storage`."""
