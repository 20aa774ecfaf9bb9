"""Tables of ordinal and continuous columns, with missing values and clusters."""

import numpy as np
import pandas as pd

POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
# The thresholds of the ordinal columns of a mixed table.
CUTS = {"a": [0.4], "b": [-1, 0, 0.5, 1.2], "c": [0, 1]}
# Fifty clusters of eight, for a table of 400 rows.
SITES = np.arange(400) // 8
LEVELS = ["low", "mid", "high"]


def draw_mixed_table(n_rows, seed=1, share_missing=0.15):
    """A table of three ordinal and two skewed continuous columns, and one of two covariates."""
    rng = np.random.default_rng(seed)
    covariates = pd.DataFrame({"age": rng.normal(size=n_rows), "sex": rng.integers(2, size=n_rows)})
    unique_parts = rng.normal(size=(n_rows, 5))
    common_factor = 0.7 * rng.normal(size=(n_rows, 1))
    covariate_effect = 0.3 * covariates.to_numpy().sum(axis=1, keepdims=True)
    latent = unique_parts + common_factor * [1, 1, -1, 1, 1] + covariate_effect

    table = pd.DataFrame(latent, columns=list("abcde"))
    for name, cuts in CUTS.items():
        table[name] = np.digitize(table[name], cuts)
    table[["d", "e"]] = np.exp(table[["d", "e"]] / 4)
    is_missing = rng.random(table.shape) < share_missing
    return table.mask(is_missing), covariates


def draw_likert_items(n, p, seed=0, cuts=(-1.2, -0.4, 0.4, 1.2), loading=0.7):
    """The answers of n people, counted from 1, to p items q1, q2, ... that share one factor."""
    rng = np.random.default_rng(seed)
    common_factor = rng.normal(size=(n, 1))
    unique_parts = rng.normal(size=(n, p))
    latent = loading * common_factor + np.sqrt(1 - loading**2) * unique_parts
    names = [f"q{number}" for number in range(1, p + 1)]
    return pd.DataFrame(1 + np.digitize(latent, cuts), columns=names)
