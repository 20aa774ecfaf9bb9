"""Choosing the graph: the added noise, the graphical lasso and the choice of λ."""
