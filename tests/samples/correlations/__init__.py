"""Tests of `selgraph._samples.correlations`."""
