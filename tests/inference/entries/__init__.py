"""Tests of `selgraph._inference.entries`."""
