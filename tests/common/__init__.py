"""Tests of `selgraph._common`."""
