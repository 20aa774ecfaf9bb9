"""Tests of `selgraph._inference`."""
