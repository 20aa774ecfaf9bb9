"""Linear algebra, and the Gaussian likelihood on a graph. It knows arrays only, and no labels."""
