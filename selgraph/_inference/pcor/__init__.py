"""The default engine. It adjusts partial correlations, and has robust variances."""
