"""The sampling variances of the entries of a correlation matrix."""

import numpy as np
import pandas as pd

from selgraph._gaussian.support import Support


def pairs_of(n_nodes):
    """The support that holds every pair of nodes, and no diagonal entry."""
    return Support.of(1 - np.eye(n_nodes))


def entry_cov(model, entries):
    """The sandwich covariance of some entries of the model's matrix."""
    return sum(block.T @ block for block in model._data.sample.units.influence(entries))


def standard_errors(model):
    """The standard error of each correlation, as a table of nodes by nodes."""
    pairs = pairs_of(len(model.nodes))
    variances = np.diag(entry_cov(model, pairs))
    return pd.DataFrame(pairs.matrix(np.sqrt(variances)), model.nodes, model.nodes)


def listed(matrix, found):
    """The entries of `matrix`, in the order of the rows of lavaan's table `found`."""
    return [matrix.loc[pair] for pair in zip(found["lhs"], found["rhs"], strict=True)]
