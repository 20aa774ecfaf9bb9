"""The Gaussian likelihood on a graph. Arrays only: no labels, no text."""
