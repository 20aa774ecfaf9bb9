"""Simulations with a known truth: coverage, calibration, stability and sample size."""
