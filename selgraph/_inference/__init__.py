"""From a sample to an estimate on the selected graph, one module an estimator."""
