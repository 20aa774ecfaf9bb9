"""Tests of `selgraph._inference.saturated`."""
