"""Tests of `selgraph._inference.pcor`."""
