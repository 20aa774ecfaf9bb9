"""Simulated groups and repeated visits, and their partial correlations by plain inversion."""

import numpy as np
import pandas as pd

import selgraph as sg

NODES = list("abcde")
# The correlations of the chain a - b - c - d - e.
CHAIN = 0.5 ** np.abs(np.subtract.outer(range(5), range(5)))


def draw_rows(n, seed, cov=CHAIN):
    """A table of n Gaussian rows."""
    values = np.random.default_rng(seed).multivariate_normal(np.zeros(len(cov)), cov, n)
    return pd.DataFrame(values, columns=NODES[: len(cov)])


def draw_visits(n, seed, stability=0.8):
    """The tables "pre" and "post" of n people, whose two visits correlate by `stability`."""
    first = draw_rows(n, [seed, 1])
    change = draw_rows(n, [seed, 2])
    second = stability * first + np.sqrt(1 - stability**2) * change
    return {"pre": first.assign(id=range(n)), "post": second.assign(id=range(n))}


def pcor(table):
    """The matrix of partial correlations among `NODES`."""
    precision = np.linalg.inv(table[NODES].corr())
    diagonal = np.diag(precision)
    return -precision / np.sqrt(np.outer(diagonal, diagonal))


def on_pairs(matrix):
    """The entries above the diagonal, row by row."""
    return matrix[np.triu_indices(len(matrix), 1)]


def fit_complete_graph(tables, **options):
    """A fit that keeps every edge, so that each refit is a plain inverse."""
    return sg.SelectiveGroupModel(tables, **options).fit("naive", lam=1e-6, seed=1)
