"""The tests. Run them all with scripts/test."""
