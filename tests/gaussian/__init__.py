"""Tests of `selgraph._gaussian`."""
