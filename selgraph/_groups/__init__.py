"""Several groups on one graph: pooling, their joint estimate, and permutations of their labels."""
