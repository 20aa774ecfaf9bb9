"""How much of a fit is due to its seed: the same rows, with fresh noise."""

from collections import Counter
from dataclasses import replace
from typing import Any

import pandas as pd

from selgraph._common.errors import FitError, InputError, PartError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import fit_sample
from selgraph._samples.sample import Sample
from selgraph._settings import Settings
from selgraph._study.parallel import in_parallel, require_some, warn_of
from selgraph._targets.bootstrap import Draws
from selgraph._targets.multiplicity import check_adjustment, edge_pvalues
from selgraph._targets.pivot_factory import PivotFactory

_PAIR = ["first", "second"]


def measure_stability(
    data: NetworkData,
    settings: Settings,
    runs: int,
    alpha: float,
    adjust: Any,
    seed: int,
    n_jobs: int | None,
) -> pd.DataFrame:
    _require_rerun(data.sample, settings)
    adjust, tasks = check_adjustment(adjust), []
    for run in range(runs):
        fresh_seed = int(generator(seed, Stream.STABILITY, run).integers(2**62))
        tasks.append((data.sample, replace(settings, seed=fresh_seed, omega=None), alpha, adjust))
    outcomes = list(in_parallel(_rerun, tasks, n_jobs))
    failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
    require_some(failures, runs)
    warn_of(failures, runs, "the shares are of the others")

    finished = [outcome for outcome in outcomes if not isinstance(outcome, str)]
    shares = (pd.concat(finished).groupby(_PAIR).sum() / len(finished)).reset_index()
    nodes = pd.Index(data.nodes)
    table = pd.DataFrame({"node1": nodes[shares["first"]], "node2": nodes[shares["second"]]})
    table = table.join(shares.drop(columns=_PAIR))
    table.attrs = {"seed": seed, "runs": len(finished), "alpha": alpha, "adjust": adjust}
    return table


def _rerun(
    sample: Sample, settings: Settings, alpha: float, adjust: str | None
) -> pd.DataFrame | str:
    """The selected edges, or why there are none."""
    try:
        fitted = fit_sample(sample, settings)
        with blas_threads():
            pvalues = edge_pvalues(PivotFactory(fitted, None, "pcor", Draws(0)), alpha, adjust)
    except (FitError, PartError) as error:
        return str(error)
    support = fitted.estimate.support
    ends = {"first": support.rows[support.edges], "second": support.cols[support.edges]}
    return pd.DataFrame(ends).assign(selected=True, significant=pvalues <= alpha)


def _require_rerun(sample: Sample, settings: Settings) -> None:
    if settings.method in ("naive", "polyhedral"):
        raise InputError(
            f"method={settings.method!r} draws nothing at random, so every rerun would be the same."
        )
    if sample.units is None and (settings.method == "split" or settings.cov_type != "nonrobust"):
        raise InputError(
            "stability reruns the fit, and saved results hold no rows. Fit the data again, with "
            f"seed={settings.seed}."
        )
