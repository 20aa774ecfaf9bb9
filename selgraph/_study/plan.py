"""Power and interval width against the sample size."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.errors import FitError, InputError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Ints
from selgraph._data.communities import community_codes
from selgraph._gaussian.support import Support
from selgraph._methods.fit import fit_sample
from selgraph._settings import Settings
from selgraph._study.parallel import in_parallel, require_some, warn_of
from selgraph._study.scoring import N_BOOT
from selgraph._study.truth import Truth
from selgraph._targets.bootstrap import Draws
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.multiplicity import edge_pvalues
from selgraph._targets.network import PAIR_TERMS, Network, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import UntestablePivot

ALL_EDGES = "edges"


class _Outcome(NamedTuple):
    """Of one target in one run. For all edges, the first two are shares and the last a median."""

    selected: float
    power: float
    width: float


_UNSELECTED = _Outcome(0.0, 0.0, np.nan)


@dataclass(frozen=True)
class Plan:
    """`adjust` acts on single edges, whose family is all that a run selects."""

    truth: Truth
    settings: Settings
    alpha: float
    adjust: str | None
    seed: int

    def table(self, sizes: list[int], targets: Any, runs: int, n_jobs: int | None) -> pd.DataFrame:
        wanted = self._read(targets)
        tasks = [(wanted, size, run) for size in sizes for run in range(runs)]
        outcomes = list(in_parallel(self._run, tasks, n_jobs))
        failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
        require_some(failures, len(tasks))
        warn_of(failures, len(tasks), "they count as finding nothing")

        rows = []
        for start, size in zip(range(0, len(tasks), runs), sizes, strict=True):
            finished = [one for one in outcomes[start : start + runs] if not isinstance(one, str)]
            n_failed = runs - len(finished)
            for label, hypothesis in wanted.items():
                found = pd.DataFrame([one[label] for one in finished] + [_UNSELECTED] * n_failed)
                identity = {"nobs": size, "target": label, "value": self._value(hypothesis)}
                rows.append(identity | _summed_up(found) | {"runs": runs, "failed": n_failed})
        table = pd.DataFrame(rows)
        table.attrs = {"seed": self.seed, "alpha": self.alpha, "adjust": self.adjust}
        return table

    @cached_property
    def _codes(self) -> Ints | None:
        communities = self.truth.communities
        return community_codes(None if communities is None else list(communities))

    @cached_property
    def _population(self) -> Network:
        """On the complete graph, so that any pair of nodes can be a target."""
        precision = self.truth.precision.to_numpy()
        support = Support.full(len(precision))
        return Network(support, support.take(precision), self._codes, "pcor", precision)

    def _read(self, targets: Any) -> dict[str, Hypothesis | None]:
        """None stands for all true edges."""
        nodes = list(self.truth.cov.columns)
        language = HypothesisParser(nodes, self._population.support, self._codes is not None)
        if targets is None:
            targets = [ALL_EDGES, *map(language.spell, self._telling_edges())]
        wanted: dict[str, Hypothesis | None] = {}
        for text in np.ravel(targets).tolist():
            if not isinstance(text, str):
                raise InputError(f"A target is {ALL_EDGES!r} or a hypothesis; got {text!r}.")
            if text != ALL_EDGES:
                wanted |= {row.label: row for row in language.read(text)}
            elif self.truth._joined.any():
                wanted[text] = None
            else:
                raise InputError("The network has no edges to find.")
        if not wanted:
            raise InputError("targets is empty.")
        return wanted

    def _telling_edges(self) -> list[Term]:
        """The strongest true edge, and the median one."""
        support, sizes = self._population.support, np.abs(self._population.values)
        ranked = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        chosen = ranked[[0, len(ranked) // 2] if len(ranked) else []]
        return [Term("pcor", (int(support.rows[k]), int(support.cols[k]))) for k in chosen]

    def _value(self, hypothesis: Hypothesis | None) -> float:
        network = self._population
        if hypothesis is None:
            return float(np.median(np.abs(network.values[network.values != 0])))
        return network.value(network.target(hypothesis.combination))

    def _run(
        self, wanted: dict[str, Hypothesis | None], nobs: int, run: int
    ) -> dict[str, _Outcome] | str:
        """Each target's outcome, or why the run failed."""
        rng = generator(self.seed, Stream.STUDY, run, nobs)
        settings = replace(self.settings, seed=int(rng.integers(2**62)))
        with blas_threads():
            try:
                fitted = fit_sample(self.truth._observe(nobs, rng, standardize=True)[0], settings)
            except (FitError, InputError) as error:  # a resample can hold a constant column
                return str(error)
            analysis = PivotFactory(fitted, self._codes, "pcor", Draws(settings.seed, N_BOOT))
            return {
                label: self._all_edges(analysis) if row is None else self._one(analysis, row)
                for label, row in wanted.items()
            }

    def _all_edges(self, analysis: PivotFactory) -> _Outcome:
        support, joined = analysis.network.support, self.truth._joined
        is_true, n_true = support.take(joined)[support.edges], joined.sum() / 2
        if not is_true.any():
            return _UNSELECTED
        is_found = is_true & (edge_pvalues(analysis, self.alpha, self.adjust) <= self.alpha)
        lower, upper = analysis.edges(support.edges[is_true]).interval(self.alpha)
        return _Outcome(is_true.sum() / n_true, is_found.sum() / n_true, np.median(upper - lower))

    def _one(self, analysis: PivotFactory, row: Hypothesis) -> _Outcome:
        support = analysis.network.support
        pairs = [term.nodes for _, term in row.combination if term.kind in PAIR_TERMS]
        if any(support.position[pair] < 0 for pair in pairs):
            return _UNSELECTED
        if isinstance(pivot := analysis.pivot(row.combination), UntestablePivot):
            return _UNSELECTED
        pvalue = pivot.pvalue(row.null, pivot.default_alternative(row.null))
        is_one_edge = len(pairs) == len(row.combination) == 1 and len(set(pairs[0])) == 2
        if self.adjust and is_one_edge and row.null == 0:
            adjusted = edge_pvalues(analysis, self.alpha, self.adjust)
            pvalue = adjusted[np.searchsorted(support.edges, support.position[pairs[0]])]
        lower, upper = pivot.interval(self.alpha)
        return _Outcome(1.0, float(pvalue <= self.alpha), float(upper - lower))


def _summed_up(outcomes: pd.DataFrame) -> dict[str, float]:
    widths = outcomes["width"].dropna()
    return {
        "selected": outcomes["selected"].mean(),
        "power": outcomes["power"].mean(),
        "power_se": outcomes["power"].sem(),
        "width": widths.median() if len(widths) else np.nan,
    }
