"""The methods of inference: one file for each, their registry, and the fit that they share."""
