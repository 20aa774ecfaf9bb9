"""Tests of `selgraph._figures`."""
