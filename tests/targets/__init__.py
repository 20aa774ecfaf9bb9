"""Tests of `selgraph._targets`."""
