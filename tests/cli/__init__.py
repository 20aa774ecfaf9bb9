"""Tests of `selgraph._cli`."""
