"""Tests of `selgraph._files`."""
