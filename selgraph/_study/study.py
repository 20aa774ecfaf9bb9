"""Coverage studies: many runs in parallel, summed into one tidy table."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selgraph import _checks
from selgraph._data import frames
from selgraph._errors import InputError, warn
from selgraph._gaussian.sample import LEAST_ROWS
from selgraph._random import resolve_seed
from selgraph._runtime import progress
from selgraph._settings import SETTING_NAMES, Settings
from selgraph._study.checkpoint import Checkpoint, fingerprint
from selgraph._study.scoring import (
    ON_REQUEST,
    TARGETS,
    Cell,
    Record,
    score_run,
    supports,
    truth_of_run,
)
from selgraph._study.truth import Truth
from selgraph._targets.network import BRIDGE_TERMS
from selgraph._types import FilePath

OPTIONS = set(SETTING_NAMES) - {"seed", "omega"}


def coverage_study(
    truth: Truth | Callable[..., Truth],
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
    truth : Truth or callable
        The population. A function of `seed`, such as `islands` itself, gives each run its own.
    nobs : int or list of int
        Rows per data set.
    settings : str, list of str, or dict
        Methods to compare, or labels mapped to options of `SelectiveGraphModel.fit`.
    targets : list of str, optional
        "theta", "pcor", centralities ("NS"), differences ("NS_diff"), "GEI" and "GS"; only on
        request "EI2", "BEI2", and the parts "theta_edges" and "theta_diagonal" of "theta".
        A method has no row for what it refuses.
    n_jobs : int, optional
        Workers, as in joblib. The numbers do not depend on it.
    checkpoint : path, optional
        A file of finished runs. Repeat the call, with the same `seed`, to resume.

    Returns
    -------
    DataFrame
        One row per setting, sample size and target. `attrs` has the seed, and the reasons of
        any failed runs.
    """
    if checkpoint is not None and seed is None:
        raise InputError("A study with a checkpoint needs a seed, or it could not be resumed.")
    seed, runs = resolve_seed(seed), _checks.count("runs", runs, 2)
    example = truth_of_run(truth, seed, 0)
    wanted = _targets(targets, example)
    alpha, standardize = _checks.alpha(alpha), _checks.flag("standardize", standardize)
    sizes = [_checks.count("nobs", size, LEAST_ROWS) for size in np.ravel(nobs).tolist()]
    cells = {}
    for label, checked in _settings(settings, list(example.cov.columns)):
        if not (served := tuple(name for name in wanted if supports(checked.method, name))):
            raise InputError(f"method={checked.method!r} supports none of the targets {wanted}.")
        for size in sizes:
            cell = Cell(truth, size, checked, served, alpha, standardize, seed)
            cells[label, size] = fingerprint(cell), cell
    if not cells:
        raise InputError("A study needs at least one setting and one sample size.")

    store = Checkpoint(checkpoint)
    _complete(store, dict(cells.values()), runs, n_jobs)
    rows, failures = [], Counter[str]()
    for (label, size), (key, cell) in cells.items():
        records = [store.records[key, run] for run in range(runs)]
        failures.update(record["error"] for record in records if "error" in record)
        rows += [{"setting": label, "nobs": size, **_row(name, records)} for name in cell.targets]
    if failures:
        warn(
            f"{failures.total()} of {runs * len(cells)} runs failed; the column 'failed' counts "
            f"them, and the rates are over the others. Most often: {failures.most_common(1)[0][0]}"
        )
    table = pd.DataFrame(rows)
    table.attrs = {"seed": seed, "failures": dict(failures)}
    return table


def _targets(targets: str | Sequence[str] | None, truth: Truth) -> list[str]:
    possible = [
        name
        for name in TARGETS
        if truth.communities is not None or name.removesuffix("_diff") not in BRIDGE_TERMS
    ]
    if targets is None:
        return [name for name in possible if name not in ON_REQUEST]
    wanted = _checks.choices("targets", targets, TARGETS)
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
        for name in options:
            _checks.choice(f"An option in settings[{label!r}]", name, sorted(OPTIONS))
        lam = frames.aligned(options.get("lam"), nodes, "lam")
        yield label, Settings.checked(len(nodes), **{**options, "lam": lam})


def _complete(store: Checkpoint, cells: dict[str, Cell], runs: int, n_jobs: int | None) -> None:
    from joblib import Parallel, delayed

    if n_jobs is not None and (not isinstance(n_jobs, int | np.integer) or n_jobs == 0):
        raise InputError(f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.")
    todo = [(key, run) for run in range(runs) for key in cells if (key, run) not in store.records]
    if not todo:
        return
    tasks = (delayed(score_run)(cells[key], run) for key, run in todo)
    results = Parallel(n_jobs, return_as="generator")(tasks)
    for record, place in zip(progress(results, "simulating", total=len(todo)), todo, strict=True):
        store.add(*place, record)


def _row(target: str, records: list[Record]) -> Record:
    finished = [record for record in records if "error" not in record]
    scores = [record["scores"][target] for record in finished]
    row: Record = {"target": target}
    for rate in ("coverage", "null_rejection", "power"):
        row[rate], row[f"{rate}_se"] = _rate([score[rate] for score in scores])
    return row | {
        "length": _over_runs(np.median, [score["length"] for score in scores]),
        "recall": _over_runs(np.mean, [record["recall"] for record in finished]),
        "edges": _over_runs(np.mean, [record["edges"] for record in finished]),
        "intervals": sum(score["coverage"][1] for score in scores),
        "undefined": sum(score["undefined"] for score in scores),
        "runs": len(records),
        "failed": len(records) - len(finished),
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
