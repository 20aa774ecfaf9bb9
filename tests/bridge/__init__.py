"""Tests of `selgraph._bridge`."""
