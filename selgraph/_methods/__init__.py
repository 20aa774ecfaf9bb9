"""The methods of inference: from a sample to a fit. One file a method, listed in `registry`."""
