"""Tests of `selgraph._samples.designs`."""
