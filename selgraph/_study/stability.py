"""How much of a fit is due to its seed: the same rows, with fresh noise."""

from collections import Counter

import pandas as pd

from selgraph._common.errors import FitError, InputError, PartError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, draw_seed, generator
from selgraph._data.network_data import NetworkData
from selgraph._methods.method import Method
from selgraph._methods.traits import Randomness
from selgraph._samples.sample import Sample
from selgraph._study.parallel import require_a_success, run_in_parallel, warn_of_failures
from selgraph._targets.bootstrap import Draws
from selgraph._targets.multiplicity import check_adjustment, edge_pvalues
from selgraph._targets.pivot_factory import PivotFactory

_ENDS = ["first", "second"]


def measure_stability(
    data: NetworkData,
    method: Method,
    *,
    runs: int,
    alpha: float,
    adjust: str | None,
    seed: int,
    n_jobs: int | None,
) -> pd.DataFrame:
    """Return the share of reruns in which each pair is selected, and in which it is significant."""
    _require_rerun(data.sample, method)
    adjust = check_adjustment(adjust)
    seeds = [draw_seed(generator(seed, Stream.STABILITY, run)) for run in range(runs)]
    tasks = [(data.sample, method.reseed(own_seed), alpha, adjust) for own_seed in seeds]
    outcomes = list(run_in_parallel(_rerun, tasks, n_jobs))
    failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
    require_a_success(failures, runs)
    warn_of_failures(failures, runs, "the shares are of the other runs")

    finished = [outcome for outcome in outcomes if not isinstance(outcome, str)]
    shares = (pd.concat(finished).groupby(_ENDS).sum() / len(finished)).reset_index()
    nodes = pd.Index(data.nodes)
    table = pd.DataFrame({"node1": nodes[shares["first"]], "node2": nodes[shares["second"]]})
    table = table.join(shares.drop(columns=_ENDS))
    table.attrs = {"seed": seed, "runs": len(finished), "alpha": alpha, "adjust": adjust}
    return table


def _rerun(sample: Sample, method: Method, alpha: float, adjust: str | None) -> pd.DataFrame | str:
    """Return the selected edges, or the message of the error that ended the run."""
    try:
        fit = method.fit(sample)
        pivots = PivotFactory(fit=fit, communities=None, weights="pcor", draws=Draws(0))
        with blas_threads():
            pvalues = edge_pvalues(pivots, alpha, adjust)
    except (FitError, PartError) as error:
        return str(error)
    edges = fit.support[fit.edges]
    table = pd.DataFrame({"first": edges.rows, "second": edges.cols})
    return table.assign(selected=True, significant=pvalues <= alpha)


def _require_rerun(sample: Sample, method: Method) -> None:
    if method.traits.randomness is Randomness.NONE:
        raise InputError(
            f"Leave out the check of stability. {method.choice} draws nothing at random, so every "
            "rerun would be the same."
        )
    if sample.units is None and method.needs_observations:
        raise InputError(
            "Fit the data again with the same seed. stability reruns the fit of "
            f"seed={method.settings.seed}, and these results hold no raw data."
        )
