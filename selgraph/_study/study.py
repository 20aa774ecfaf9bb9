"""Coverage studies: many runs in parallel, summed into one tidy table."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import resolve_seed
from selgraph._common.types import FilePath
from selgraph._data import frames
from selgraph._samples.sample import MIN_ROWS
from selgraph._settings import SETTING_NAMES, Settings
from selgraph._study.checkpoint import Checkpoint, fingerprint
from selgraph._study.focus import TARGETS, USUAL_TARGETS, supports, term_of
from selgraph._study.generators import from_rows
from selgraph._study.parallel import in_parallel, warn_of
from selgraph._study.scoring import FAMILY_RATES, Cell, Record, score_run, truth_of_run
from selgraph._study.truth import Truth
from selgraph._targets.network import BRIDGE_TERMS

OPTIONS = set(SETTING_NAMES) - {"seed", "omega"}


def coverage_study(
    truth: Truth | pd.DataFrame | Callable[..., Truth],
    nobs: int | Sequence[int],
    settings: str | Sequence[str] | Mapping[str, Mapping[str, Any]] = Settings.method,
    *,
    runs: int = 200,
    targets: str | Sequence[str] | None = None,
    alpha: float = 0.05,
    standardize: bool = True,
    seed: int | None = None,
    n_jobs: int | None = None,
    checkpoint: FilePath | None = None,
) -> pd.DataFrame:
    """Simulate, select and infer `runs` times, and report how the intervals did.

    Parameters
    ----------
    truth : Truth, DataFrame or callable
        The population. A table's rows are drawn with replacement, as in `from_rows`. A function
        of `seed`, such as `islands` itself, gives each run its own.
    nobs : int or list of int
        Rows per data set.
    settings : str, list of str, or dict
        Methods to compare, or labels mapped to options of `SelectiveGraphModel.fit`.
    targets : list of str, optional
        "theta" and "pcor"; "pcor_strongest", the ten selected edges that are strongest in the
        population; centralities of random nodes ("NS"), of their differences ("NS_diff") and of
        the node with most selected edges ("NS_hub"); "GEI" and "GS". Only on request: the other
        centralities, "R2", "R2_hub", "R2_diff", "pcor_diff", "theta_edges", "theta_diagonal" and
        "theta_strongest". A method has no row for what it refuses.
    n_jobs : int, optional
        Workers, as in joblib. The numbers do not depend on it.
    checkpoint : path, optional
        A file of finished runs. Repeat the call, with the same `seed`, to resume.

    Returns
    -------
    DataFrame
        One row per setting, sample size and target. `coverage`, `too_low` and `too_high` are the
        shares of intervals that hold the target, lie below it and lie above it, and `adj_below`
        is the share of `effect_adj` below it. `null_rejection` and `power` are the shares of
        absent and of present effects with p ≤ `alpha`, and `discoveries` counts the latter in a
        run. `any_null` is the share of runs that declare some absent edge; `any_null_holm` and
        `any_null_fdr_bh` are that after adjustment. A `_se` column is a Monte Carlo error.
        `attrs` has the seed, and the reasons of any failed runs.
    """
    if checkpoint is not None and seed is None:
        raise InputError("A study with a checkpoint needs a seed, or it could not be resumed.")
    seed, runs = resolve_seed(seed), checks.count("runs", runs, 2)
    if isinstance(truth, pd.DataFrame):
        truth = from_rows(truth)
    example = truth_of_run(truth, seed, 0)
    wanted = _targets(targets, example)
    alpha, standardize = checks.alpha(alpha), checks.flag("standardize", standardize)
    sizes = sample_sizes(nobs)
    cells = {}
    for label, checked in _settings(settings, list(example.cov.columns)):
        if not (served := tuple(name for name in wanted if supports(checked.method, name))):
            raise InputError(f"method={checked.method!r} supports none of the targets {wanted}.")
        for size in sizes:
            cell = Cell(truth, size, checked, served, alpha, standardize, seed)
            cells[label, size] = fingerprint(cell), cell
    if not cells:
        raise InputError("A study needs at least one setting.")

    store = Checkpoint(checkpoint)
    _complete(store, dict(cells.values()), runs, n_jobs)
    rows, failures = [], Counter[str]()
    for (label, size), (key, cell) in cells.items():
        records = [store.records[key, run] for run in range(runs)]
        failures.update(record["error"] for record in records if "error" in record)
        rows += [{"setting": label, "nobs": size, **_row(name, records)} for name in cell.targets]
    handling = "the column 'failed' counts them, and the rates are over the others"
    warn_of(failures, runs * len(cells), handling)
    table = pd.DataFrame(rows)
    table.attrs = {"seed": seed, "failures": dict(failures)}
    return table


def sample_sizes(nobs: Any) -> list[int]:
    if not (sizes := [checks.count("nobs", size, MIN_ROWS) for size in np.ravel(nobs).tolist()]):
        raise InputError("A study needs at least one sample size.")
    return sizes


def check_study_options(options: Mapping[str, Any], nodes: list[str], name: str) -> Settings:
    for option in options:
        checks.choice(name, option, sorted(OPTIONS))
    lam = frames.align_to_nodes(options.get("lam"), nodes, "lam")
    return Settings.checked(len(nodes), **{**options, "lam": lam})


def _targets(targets: str | Sequence[str] | None, truth: Truth) -> list[str]:
    possible = [
        name
        for name in TARGETS
        if truth.communities is not None or term_of(name) not in BRIDGE_TERMS
    ]
    if targets is None:
        return [name for name in possible if name in USUAL_TARGETS]
    wanted = checks.choices("targets", targets, TARGETS)
    if bridges := [name for name in wanted if name not in possible]:
        raise InputError(f"The target {bridges[0]} needs a truth with communities.")
    return wanted


def _settings(settings: Any, nodes: list[str]) -> Iterator[tuple[str, Settings]]:
    if not isinstance(settings, Mapping):
        settings = {method: {"method": method} for method in np.ravel(settings).tolist()}
    for label, options in settings.items():
        if not isinstance(options, Mapping):
            raise InputError(
                "settings must map labels to options of fit, as in "
                "{'wide': {'method': 'fission', 'randomization': 1.0}}."
            )
        yield label, check_study_options(options, nodes, f"An option in settings[{label!r}]")


def _complete(store: Checkpoint, cells: dict[str, Cell], runs: int, n_jobs: int | None) -> None:
    todo = [(key, run) for run in range(runs) for key in cells if (key, run) not in store.records]
    records = in_parallel(score_run, [(cells[key], run) for key, run in todo], n_jobs)
    for record, place in zip(records, todo, strict=True):
        store.add(*place, record)


def _row(target: str, records: list[Record]) -> Record:
    finished = [record for record in records if "error" not in record]
    scores = [record["scores"][target] for record in finished]

    def rates(*names: str) -> Record:
        columns = {}
        for name in names:
            counts = [score[name] for score in scores if name in score]
            columns[name], columns[f"{name}_se"] = _rate(counts)
        return columns

    return {
        "target": target,
        **rates("coverage", "null_rejection", "power"),
        "length": _over_runs(np.median, [score["length"] for score in scores]),
        "recall": _over_runs(np.mean, [record["recall"] for record in finished]),
        "edges": _over_runs(np.mean, [record["edges"] for record in finished]),
        "intervals": sum(score["coverage"][1] for score in scores),
        "undefined": sum(score["undefined"] for score in scores),
        "runs": len(records),
        "failed": len(records) - len(finished),
        **rates("too_low", "too_high", "adj_below", *FAMILY_RATES),
        "discoveries": _over_runs(np.mean, [score["power"][0] for score in scores]),
    }


def _over_runs(average: Callable[..., Any], values: list[float]) -> float:
    defined = [value for value in values if not np.isnan(value)]
    return float(average(defined)) if defined else np.nan


def _rate(counts: list[list[int]]) -> tuple[float, float]:
    """The pooled rate and its Monte Carlo error, with the run as the independent unit."""
    successes, trials = np.array([pair for pair in counts if pair[1]]).reshape(-1, 2).T
    if len(trials) == 0:
        return np.nan, np.nan
    rate = successes.sum() / trials.sum()
    if len(trials) == 1:
        return rate, np.nan
    return rate, np.std(successes - rate * trials, ddof=1) * np.sqrt(len(trials)) / trials.sum()
