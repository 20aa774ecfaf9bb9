"""The case-dropping bootstrap of the penalised network, as the R package bootnet defines it.

Each run keeps a random part of the independent units, selects the network again, and correlates
its centralities with those of the fit. The correlation-stability (CS) coefficient is the largest
share that can be dropped while that correlation stays high (Epskamp, Borsboom and Fried, 2018).
See docs/reporting.md, "Dropping cases".
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import FitError, InputError, quote_list, warn_of_all
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._data.communities import community_codes
from selgraph._data.network_data import NetworkData
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._gaussian.scaling import to_correlation
from selgraph._methods.fit import Fit
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenaltyOptions, reselect_as_qgraph
from selgraph._study.parallel import require_a_success, run_in_parallel
from selgraph._study.penalized_measures import compute_measures
from selgraph._targets.hypotheses import ASK_FOR_COMMUNITIES
from selgraph._targets.network import BRIDGE_TERMS

HIGH_CORRELATION = 0.7
NEEDED_SHARE = 0.95  # more than this share of the runs must have a high correlation

_MEASURES = ("NS", "EI", "BS", "BEI", "EI2", "BEI2", "edge")
_SHARES_TO_DROP = np.linspace(0.05, 0.75, 10)
_QUANTILES = (0.025, 0.975)
_FEWEST_NODES = 3
_ENOUGH_RUNS_PER_SHARE = 20  # with fewer, the rule of 95% cannot be told from one of 100%
_RUNS_PER_TASK = 10  # a single run can take less time than its dispatch


@dataclass(frozen=True, kw_only=True)
class DroppedCases:
    """What the runs found. `selgraph.CaseDrop` describes the fields."""

    cs: pd.Series
    table: pd.DataFrame
    notes: list[Note]
    seed: int
    unit_name: str


@dataclass(frozen=True, kw_only=True)
class Reselection:
    """How the measures of a fit's penalised network are computed from some of its units."""

    data: NetworkData
    options: PenaltyOptions
    measures: list[str]
    communities: Ints | None

    def measure_network(self, precision: Floats) -> list[Floats]:
        return compute_measures(precision, self.measures, self.communities)

    def measure_part(self, kept: Ints) -> list[Floats]:
        """Raises InputError or FitError if these units give no network."""
        return self.measure_network(reselect_as_qgraph(self._take_part(kept), self.options))

    def _take_part(self, kept: Ints) -> Sample:
        whole = self.data.sample
        if self.options.needs_effective_nobs:
            part = whole.collected_units.take_part(kept)
        else:
            part = whole.collected_units.take_rough_part(kept)

        is_constant = part.cov.diagonal() <= NO_VARIANCE_LEFT * whole.cov.diagonal()
        if is_constant.any():
            names = quote_list(np.array(self.data.nodes)[is_constant])
            raise FitError(f"The observations that were kept do not vary in {names}.")
        corr = to_correlation(part.cov)
        if np.linalg.eigvalsh(corr)[0] < NO_VARIANCE_LEFT:
            raise FitError(
                "The correlation matrix of the observations that were kept is not positive "
                "definite."
            )
        if not self.data.standardize:
            return part
        # The units stay as they are, since selection only counts them.
        return replace(part, cov=corr)


@dataclass(frozen=True)
class _Run:
    """How many units a run kept, and its correlation for each measure or else its `error`.

    A correlation is NaN if the measure is constant, in the run or in the fit.
    """

    n_kept: int
    correlations: list[float] | None = None
    error: str | None = None


def drop_cases(
    data: NetworkData,
    fit: Fit,
    *,
    runs: int,
    measures: str | Iterable[str] | None,
    seed: int,
    n_jobs: int | None,
) -> DroppedCases:
    """Run the bootstrap, and summarise it for each measure and each share dropped."""
    _require_case_drop(data, fit)
    reselection = Reselection(
        data=data,
        options=fit.method.penalty_options,
        measures=_resolve_measures(measures, has_communities=data.communities is not None),
        communities=community_codes(data.communities),
    )
    originals = reselection.measure_network(fit.selected.precision)
    starts = range(0, runs, _RUNS_PER_TASK)
    batches = [range(start, min(start + _RUNS_PER_TASK, runs)) for start in starts]
    tasks = [(reselection, originals, seed, batch) for batch in batches]
    outcomes = [run for batch in run_in_parallel(_run_batch, tasks, n_jobs) for run in batch]

    failures = Counter(run.error for run in outcomes if run.error is not None)
    require_a_success(failures, runs)
    units = data.sample.collected_units
    table = _tabulate(outcomes, reselection.measures, len(units))
    notes = [
        *_note_failures(failures, runs, table),
        *_note_few_runs(runs),
        *_note_constant_measures(table),
    ]
    warn_of_all(note for note in notes if note.severity == "warning")
    return DroppedCases(
        cs=compute_cs(table),
        table=table,
        notes=notes,
        seed=seed,
        unit_name=units.design.unit_name,
    )


def draw_kept_units(n_units: int, seed: int, run: int) -> Ints:
    """Draw one of the ten sizes, and then that many units without replacement."""
    rng = generator(seed, Stream.CASE_DROP, run)
    sizes = _list_sizes(n_units)
    size = sizes[rng.integers(len(sizes))]
    return np.sort(rng.permutation(n_units)[:size])


def compute_cs(table: pd.DataFrame) -> pd.Series:
    """The largest share dropped that passes, even if a smaller one does not; or 0 if none does."""
    passing_shares = table["dropped"].where(table["share_above"] > NEEDED_SHARE, 0.0)
    return passing_shares.groupby(table["measure"], sort=False).max().rename("cs")


def _list_sizes(n_units: int) -> Ints:
    return np.round((1 - _SHARES_TO_DROP) * n_units).astype(int)


def _require_case_drop(data: NetworkData, fit: Fit) -> None:
    if not fit.traits.estimates_all_pairs:
        raise InputError(
            "Fit with method='edgewise' to use case_drop. It describes the penalised network of "
            f"EBICglasso, which {fit.method.choice} does not report."
        )
    if data.sample.units is None:
        if data.description.n_rows is None:
            cause = "these results have only their covariance matrix"
        else:
            cause = "these results were loaded from a file, which holds none"
        raise InputError(f"Fit the raw data to use case_drop. It drops observations, and {cause}.")
    design = data.sample.collected_units.design
    if not design.has_exchangeable_units:
        raise InputError(
            "Go by the confidence intervals of the centralities, which allow for the design. "
            f"case_drop would drop {design.unit_name} at random, and so ignore the design."
        )
    if len(data.nodes) < _FEWEST_NODES:
        raise InputError(
            f"Use at least {_FEWEST_NODES} nodes for case_drop. Two nodes always have the same "
            "centrality, so there is nothing to correlate."
        )


def _resolve_measures(measures: str | Iterable[str] | None, *, has_communities: bool) -> list[str]:
    if measures is None:
        return ["NS", "EI", "BS", "BEI"] if has_communities else ["NS", "EI"]
    chosen: list[str] = checks.choices("measures", measures, _MEASURES)
    for measure in chosen:
        if measure in BRIDGE_TERMS and not has_communities:
            raise InputError(f"{ASK_FOR_COMMUNITIES} {measure} needs communities.")
    return chosen


def _run_batch(
    reselection: Reselection, originals: list[Floats], seed: int, batch: range
) -> list[_Run]:
    n_units = len(reselection.data.sample.collected_units)
    with blas_threads(len(reselection.data.nodes)):
        return [_run(reselection, originals, draw_kept_units(n_units, seed, run)) for run in batch]


def _run(reselection: Reselection, originals: list[Floats], kept: Ints) -> _Run:
    try:
        values = reselection.measure_part(kept)
    except (FitError, InputError) as error:
        return _Run(len(kept), error=str(error))
    pairs = zip(values, originals, strict=True)
    return _Run(len(kept), correlations=[_correlate(*pair) for pair in pairs])


def _correlate(values: Floats, original: Floats) -> float:
    """Pearson's correlation, or NaN if either side is constant."""
    if values.min() == values.max() or original.min() == original.max():
        return np.nan
    values = values - values.mean()
    original = original - original.mean()
    return float(values @ original / np.sqrt((values @ values) * (original @ original)))


def _tabulate(outcomes: list[_Run], measures: list[str], n_units: int) -> pd.DataFrame:
    """One row for each measure and size. Among few units, two shares can round to one size."""
    rows = []
    for place, measure in enumerate(measures):
        for n_kept in np.unique(_list_sizes(n_units))[::-1]:
            correlations = [
                run.correlations[place]
                for run in outcomes
                if run.n_kept == n_kept and run.correlations is not None
            ]
            names = {"measure": measure, "dropped": 1 - n_kept / n_units, "kept": n_kept}
            rows.append(names | _summarize(np.array(correlations)))
    return pd.DataFrame(rows)


def _summarize(correlations: Floats) -> dict[str, float]:
    """A constant measure counts as a correlation of 0. Without runs, only the counts are known."""
    is_constant = np.isnan(correlations)
    correlations = np.where(is_constant, 0.0, correlations)
    mean = lower = upper = share_above = np.nan
    if len(correlations) > 0:
        mean = correlations.mean()
        lower, upper = np.quantile(correlations, _QUANTILES, method="weibull")  # R's type 6
        share_above = float(np.mean(correlations > HIGH_CORRELATION))
    return {
        "mean": mean,
        "lower": lower,
        "upper": upper,
        "share_above": share_above,
        "runs": len(correlations),
        "constant": int(is_constant.sum()),
    }


def _note_failures(failures: Counter[str], n_runs: int, table: pd.DataFrame) -> list[Note]:
    if not failures:
        return []
    reason, _ = failures.most_common(1)[0]
    text = (
        "Report the number of runs behind each coefficient, which is in the column 'runs' of the "
        f"table. {failures.total()} of {n_runs} runs gave no network, and were left out. The most "
        f"common error was: {reason}"
    )
    untested = table.loc[table["runs"] == 0, "dropped"].unique()
    if len(untested) > 0:
        text += f" No run is left with {', '.join(f'{share:.0%}' for share in untested)} dropped."
    return [warning_note("runs-failed", text)]


def _note_few_runs(n_runs: int) -> list[Note]:
    enough_runs = _ENOUGH_RUNS_PER_SHARE * len(_SHARES_TO_DROP)
    if n_runs >= enough_runs:
        return []
    text = (
        f"Use runs=1000 for a coefficient that you report. With fewer than {enough_runs} runs, a "
        "share dropped has so few that it can pass by luck."
    )
    return [warning_note("case-drop-few-runs", text)]


def _note_constant_measures(table: pd.DataFrame) -> list[Note]:
    counts = table.groupby("measure", sort=False)["constant"].sum()
    if not counts.any():
        return []
    listed = ", ".join(f"{measure} in {count}" for measure, count in counts[counts > 0].items())
    text = (
        "A run counts as a correlation of 0 if a measure is the same everywhere in its network or "
        f"in the fit's, as when no edge is selected. That holds for {listed} runs. bootnet's CS "
        "coefficient counts them in the same way, but its plot leaves them out."
    )
    return [info_note("case-drop-constant", text)]
