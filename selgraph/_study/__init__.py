"""Simulation with a known truth."""
