"""The command line: `selgraph fit` and `selgraph plan`."""
