"""Tests of `selgraph.r`."""
