"""Tests of `selgraph._methods`."""
