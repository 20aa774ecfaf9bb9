"""Tables of ordinal and continuous columns, with missing values and clusters."""

import numpy as np
import pandas as pd

POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
CUTS = {"a": [0.4], "b": [-1, 0, 0.5, 1.2], "c": [0, 1]}
SITES = np.arange(400) // 8
LEVELS = ["low", "mid", "high"]


def draw_mixed_table(n_rows, seed=1, share_missing=0.15):
    """Three ordinal columns, two skewed continuous ones, and two covariates."""
    rng = np.random.default_rng(seed)
    covariates = pd.DataFrame({"age": rng.normal(size=n_rows), "sex": rng.integers(2, size=n_rows)})
    rows = rng.normal(size=(n_rows, 5)) + 0.7 * rng.normal(size=(n_rows, 1)) * [1, 1, -1, 1, 1]
    table = pd.DataFrame(
        rows + 0.3 * covariates.to_numpy().sum(axis=1)[:, None], columns=[*"abcde"]
    )
    table = table.assign(**{name: np.digitize(table[name], cuts) for name, cuts in CUTS.items()})
    table[["d", "e"]] = np.exp(table[["d", "e"]] / 4)
    return table.mask(rng.random(table.shape) < share_missing), covariates


def draw_likert_items(n, p, seed=0, cuts=(-1.2, -0.4, 0.4, 1.2), loading=0.7):
    rng = np.random.default_rng(seed)
    latent = loading * rng.normal(size=(n, 1)) + np.sqrt(1 - loading**2) * rng.normal(size=(n, p))
    return pd.DataFrame(1 + np.digitize(latent, cuts), columns=[f"q{j}" for j in range(1, p + 1)])
