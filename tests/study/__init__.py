"""Tests of `selgraph._study`."""
