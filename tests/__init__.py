"""The tests, in folders that mirror those of selgraph. Run them all with scripts/test."""
