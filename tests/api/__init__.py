"""Tests of `selgraph._api`."""
