"""Coverage studies: many runs in parallel, summed into one tidy table."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, warn_of_all
from selgraph._common.keywords import check_keywords
from selgraph._common.seeds import resolve_seed
from selgraph._common.types import FilePath
from selgraph._data import frames
from selgraph._methods.method import Method
from selgraph._methods.options import choose_method
from selgraph._methods.registry import MethodName
from selgraph._methods.settings import DEFAULT_METHOD, SETTING_NAMES
from selgraph._samples.standardize import MIN_ROWS
from selgraph._study.checkpoint import Checkpoint, fingerprint
from selgraph._study.focus import TARGETS, USUAL_TARGETS, is_supported, term_of
from selgraph._study.generators import from_rows
from selgraph._study.parallel import run_in_parallel, warn_of_failures
from selgraph._study.rates import summarize_target
from selgraph._study.scoring import Cell, draw_truth, score_run
from selgraph._study.truth import Truth
from selgraph._targets.network import BRIDGE_TERMS

# The options of `fit` that a study takes. Each run draws its own seed and noise.
STUDY_OPTIONS = tuple(name for name in SETTING_NAMES if name not in ("seed", "omega"))


@check_keywords
def coverage_study(
    truth: Truth | pd.DataFrame | Callable[..., Truth],
    nobs: int | Sequence[int],
    settings: MethodName
    | Sequence[MethodName]
    | Mapping[str, Mapping[str, object]] = DEFAULT_METHOD,
    *,
    runs: int = 200,
    targets: str | Sequence[str] | None = None,
    alpha: float = 0.05,
    standardize: bool = True,
    seed: int | None = None,
    n_jobs: int | None = None,
    checkpoint: FilePath | None = None,
) -> pd.DataFrame:
    """Find by simulation how often the confidence intervals contain their population values.

    Each run draws a sample from a known population, selects the edges, and computes the intervals
    and tests. An interval is judged against the value that the whole population would give on the
    edges that this run selected: see `pseudo_true`. Under the edgewise method it is judged against
    the true network. All settings get the same samples.

    Parameters
    ----------
    truth : Truth, DataFrame or callable
        The population. From a DataFrame, observations are drawn with replacement, as in
        `from_rows`. A function that takes `seed` and returns a `Truth`, such as `islands` itself,
        gives each run its own population.
    nobs : int or list of int
        The sample sizes to try.
    settings : str, list of str or dict, default "smle"
        The names of the methods to compare. Or a dict from labels of your own to options of
        `SelectiveGraphModel.fit`, other than `seed` and `omega`, such as
        `{"noisy": {"method": "fission", "randomization": 1.0}}`.
    runs : int, default 200
        The number of simulated data sets at each sample size, at least 2.
    %(study_targets)s
    %(alpha)s
    standardize : bool, default True
        Whether to scale the columns of each sample to unit variance, as a model does by default.
    seed : int, optional
        Fixes the whole study. By default one is drawn.
    %(n_jobs)s
    checkpoint : str or path, optional
        A file in which finished runs are kept. To resume a study that was interrupted, repeat the
        call with the same `seed`.

    Returns
    -------
    DataFrame
        One row for each setting, sample size and target, with these columns:

        %(coverage_columns)s

    Raises
    ------
    InputError
        If there is a `checkpoint` but no `seed`, if a setting cannot be used or supports none of
        the targets, or if a bridge measure is asked of a population without communities.

    Examples
    --------
    A real study needs the default number of runs, or more.

    >>> import selgraph as sg
    >>> truth = sg.simulate.chain(10, seed=1)
    >>> table = sg.simulate.coverage_study(
    ...     truth, 200, ["smle", "naive"], runs=20, targets="pcor", seed=1
    ... )
    >>> table[["setting", "nobs", "target", "coverage"]].round(2)
      setting  nobs target  coverage
    0    smle   200   pcor      0.94
    1   naive   200   pcor      0.90
    """
    if checkpoint is not None and seed is None:
        raise InputError(
            "Pass a seed. A study with a checkpoint needs a seed, or it could not be resumed."
        )
    seed = resolve_seed(seed)
    runs = checks.count("runs", runs, 2)
    if isinstance(truth, pd.DataFrame):
        truth = from_rows(truth)
    nodes = list(draw_truth(truth, seed, run=0).cov.columns)
    return run_study(
        truth,
        _choose_methods(settings, nodes),
        nobs=nobs,
        targets=targets,
        runs=runs,
        alpha=alpha,
        standardize=standardize,
        seed=seed,
        n_jobs=n_jobs,
        checkpoint=checkpoint,
    )


def run_study(
    truth: Truth | Callable[..., Truth],
    methods: Mapping[str, Method],
    *,
    nobs: int | Sequence[int],
    targets: str | Sequence[str] | None,
    runs: int,
    alpha: float,
    standardize: bool,
    seed: int,
    n_jobs: int | None,
    checkpoint: FilePath | None = None,
) -> pd.DataFrame:
    """Do the work of `coverage_study`, for methods that are already chosen and labelled."""
    wanted = _choose_targets(targets, draw_truth(truth, seed, run=0))
    alpha = checks.alpha(alpha)
    standardize = checks.flag("standardize", standardize)
    sizes = check_sample_sizes(nobs)

    cells = {}  # by fingerprint, so that settings which are alike share their runs
    keys = {}
    for label, method in methods.items():
        supported = tuple(name for name in wanted if is_supported(name, method.traits))
        if not supported:
            raise InputError(
                f"Choose other targets, or another method. method={method.name!r} supports none "
                f"of the targets {wanted}."
            )
        for size in sizes:
            cell = Cell(
                truth=truth,
                nobs=size,
                method=method,
                targets=supported,
                alpha=alpha,
                standardize=standardize,
                seed=seed,
            )
            key = fingerprint(cell)
            cells[key] = cell
            keys[label, size] = key

    store = Checkpoint(checkpoint)
    _complete_runs(store, cells, runs, n_jobs)
    rows = []
    failures: Counter[str] = Counter()
    for (label, size), key in keys.items():
        records = [store.records[key, run] for run in range(runs)]
        failures.update(record["error"] for record in records if "error" in record)
        for target in cells[key].targets:
            rows.append({"setting": label, "nobs": size} | summarize_target(target, records))
    handling = "the rates leave them out (see the column 'failed')"
    warn_of_failures(failures, runs * len(keys), handling)
    table = pd.DataFrame(rows)
    table.attrs = {"seed": seed, "failures": dict(failures)}
    return table


def check_sample_sizes(nobs: Any) -> list[int]:
    sizes = [checks.count("nobs", size, MIN_ROWS) for size in np.ravel(nobs).tolist()]
    if not sizes:
        raise InputError("A study needs at least one sample size.")
    return sizes


def choose_study_method(options: Mapping[str, Any], nodes: list[str]) -> Method:
    """Return the method that some of `STUDY_OPTIONS` choose, for a population with these nodes."""
    lam = frames.align_to_nodes(options.get("lam"), nodes, "lam")
    return choose_method({**options, "lam": lam}, len(nodes))


def _choose_methods(settings: Any, nodes: list[str]) -> dict[str, Method]:
    if not isinstance(settings, Mapping):
        settings = {name: {"method": name} for name in np.ravel(settings).tolist()}
    if not settings:
        raise InputError("A study needs at least one setting.")
    methods = {}
    for label, options in settings.items():
        if not isinstance(options, Mapping):
            raise InputError(
                "settings must map labels to options of fit, as in "
                "{'wide': {'method': 'fission', 'randomization': 1.0}}."
            )
        for option in options:
            checks.choice(f"An option in settings[{label!r}]", option, sorted(STUDY_OPTIONS))
        methods[label] = choose_study_method(options, nodes)
        warn_of_all(methods[label].check_unused_options())
    return methods


def _choose_targets(targets: str | Sequence[str] | None, truth: Truth) -> list[str]:
    def is_possible(target: str) -> bool:
        return truth.communities is not None or term_of(target) not in BRIDGE_TERMS

    if targets is None:
        return [target for target in USUAL_TARGETS if is_possible(target)]
    wanted = checks.choices("targets", targets, TARGETS)
    for target in wanted:
        if not is_possible(target):
            raise InputError(
                f"Pass communities= when you make the population. The target {target} needs a "
                "truth with communities."
            )
    return wanted


def _complete_runs(
    store: Checkpoint, cells: dict[str, Cell], runs: int, n_jobs: int | None
) -> None:
    """Do the runs that the store lacks, with each cell's first run before any cell's second."""
    missing = []
    for run in range(runs):
        missing += [(key, run) for key in cells if (key, run) not in store.records]
    records = run_in_parallel(score_run, [(cells[key], run) for key, run in missing], n_jobs)
    for record, (key, run) in zip(records, missing, strict=True):
        store.add(key, run, record)
