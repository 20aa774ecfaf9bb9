"""The sampling variances of the entries of a correlation matrix."""

import numpy as np
import pandas as pd

from selgraph._gaussian.support import Support


def pairs_of(n_nodes):
    return Support.of(1 - np.eye(n_nodes))


def entry_cov(model, entries):
    return sum(block.T @ block for block in model._data.sample.units.influence(entries))


def standard_errors(model):
    variances = np.diag(entry_cov(model, pairs := pairs_of(len(model.nodes))))
    return pd.DataFrame(pairs.matrix(np.sqrt(variances)), model.nodes, model.nodes)


def listed(matrix, found):
    return [matrix.loc[pair] for pair in zip(found["lhs"], found["rhs"], strict=True)]
