"""Choosing the graph: the randomization, the penalised solver and its tuning."""
