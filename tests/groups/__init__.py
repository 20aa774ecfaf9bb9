"""Tests of `selgraph._groups`."""
