"""A coverage study in the image of one fit."""

from typing import Any

import pandas as pd

from selgraph._data.prepare import Prepared
from selgraph._gaussian.refit import inverse
from selgraph._inference.fit import Fit
from selgraph._study.generators import labelled
from selgraph._study.study import OPTIONS, coverage_study


def calibration(
    data: Prepared,
    fit: Fit,
    runs: int,
    alpha: float,
    targets: Any,
    seed: int | None,
    n_jobs: int | None,
) -> pd.DataFrame:
    """The refit is the truth because, unlike the estimate, it is always positive definite."""
    return coverage_study(
        labelled(inverse(fit.refit), data.nodes, data.communities),
        data.sample.nobs,
        {fit.settings.method: {name: getattr(fit.settings, name) for name in OPTIONS}},
        runs=runs,
        targets=targets,
        alpha=alpha,
        standardize=data.standardize,
        seed=fit.settings.seed if seed is None else seed,
        n_jobs=n_jobs,
    )
