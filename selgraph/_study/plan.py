"""Power and interval width against the sample size, by simulation."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cache, cached_property, partial
from typing import Any, Final, NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.errors import FitError, InputError, UnsoundTargetError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, draw_seed, generator
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._methods.method import Method
from selgraph._study.parallel import require_a_success, run_in_parallel, warn_of_failures
from selgraph._study.scoring import STUDY_N_BOOT
from selgraph._study.truth import Truth
from selgraph._targets.bootstrap import Draws
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.multiplicity import edge_pvalues
from selgraph._targets.network import PAIR_TERMS, Network, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import UntestablePivot

ALL_EDGES = "edges"

# The targets by their labels. None stands for all true edges.
_Targets = dict[str, Hypothesis | None]


class Inherited(Enum):
    """The default of an option that a plan takes from its pilot. None is a value of its own."""

    INHERITED = "inherited"

    def __repr__(self) -> str:
        return "<inherited>"


INHERITED: Final = Inherited.INHERITED


class _Outcome(NamedTuple):
    """One target in one run. For all edges, the first two are shares and the last is a median."""

    selected: float
    power: float
    width: float


_UNSELECTED = _Outcome(selected=0.0, power=0.0, width=np.nan)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A study of power. `adjust` acts on single edges, whose family is all that a run selects."""

    truth: Truth
    method: Method
    alpha: float
    adjust: str | None
    seed: int

    def tabulate(
        self, sizes: list[int], targets: Any, runs: int, n_jobs: int | None
    ) -> pd.DataFrame:
        wanted = self._read_targets(targets)
        tasks = [(wanted, size, run) for size in sizes for run in range(runs)]
        outcomes = list(run_in_parallel(self._run, tasks, n_jobs))
        failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
        require_a_success(failures, len(tasks))
        warn_of_failures(failures, len(tasks), "they count as finding nothing")

        rows = []
        for place, size in enumerate(sizes):
            of_size = outcomes[place * runs : (place + 1) * runs]
            finished = [outcome for outcome in of_size if not isinstance(outcome, str)]
            n_failed = runs - len(finished)
            for label, hypothesis in wanted.items():
                of_target = [outcome[label] for outcome in finished] + [_UNSELECTED] * n_failed
                row = {
                    "nobs": size,
                    "target": label,
                    "value": self._true_value(hypothesis),
                    **_summarize(of_target),
                    "runs": runs,
                    "failed": n_failed,
                }
                rows.append(row)
        table = pd.DataFrame(rows)
        table.attrs = {"seed": self.seed, "alpha": self.alpha, "adjust": self.adjust}
        return table

    @cached_property
    def _population(self) -> Network:
        """The true network, on the complete graph so that any pair of nodes can be a target."""
        precision = self.truth.precision.to_numpy()
        support = Support.full(len(precision))
        return Network(
            support=support,
            params=support.take(precision),
            communities=self.truth._community_codes,
            weights="pcor",
            penalised=precision,
        )

    def _read_targets(self, targets: Any) -> _Targets:
        has_communities = self.truth.communities is not None
        nodes = list(self.truth.cov.columns)
        parser = HypothesisParser(nodes, self._population.support, has_communities)
        if targets is None:
            targets = [ALL_EDGES, *map(parser.spell, self._find_strongest_and_median_edge())]

        wanted: _Targets = {}
        for text in np.ravel(targets).tolist():
            if not isinstance(text, str):
                raise InputError(
                    f"Each target must be {ALL_EDGES!r} or a hypothesis; got {text!r}."
                )
            if text != ALL_EDGES:
                wanted |= {row.label: row for row in parser.read(text)}
            elif self.truth._n_edges > 0:
                wanted[text] = None
            else:
                raise InputError("Give the network at least one edge. It has no edges to find.")
        if not wanted:
            raise InputError("Give at least one value: targets is empty.")
        return wanted

    def _find_strongest_and_median_edge(self) -> list[Term]:
        support = self._population.support
        sizes = np.abs(self._population.values)
        ranked = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        if len(ranked) == 0:
            return []
        chosen = [ranked[0], ranked[len(ranked) // 2]]
        return [Term("pcor", (int(support.rows[k]), int(support.cols[k]))) for k in chosen]

    def _true_value(self, hypothesis: Hypothesis | None) -> float:
        network = self._population
        if hypothesis is None:
            return float(np.median(np.abs(network.values[network.values != 0])))
        return network.value(network.target(hypothesis.combination))

    def _run(self, wanted: _Targets, nobs: int, run: int) -> dict[str, _Outcome] | str:
        """Return each target's outcome, or the message of the error that ended the run."""
        rng = generator(self.seed, Stream.STUDY, run, nobs)
        method = self.method.reseed(draw_seed(rng))
        with blas_threads():
            try:
                sample, _ = self.truth._observe(nobs, rng, standardize=True)
                fit = method.fit(sample)
            except (FitError, InputError) as error:  # a resample can hold a constant column
                return str(error)
            pivots = PivotFactory(
                fit=fit,
                communities=self.truth._community_codes,
                weights="pcor",
                draws=Draws(method.settings.seed, STUDY_N_BOOT),
            )
            # Several targets need these, and under max-t they take a simulation.
            find_pvalues = cache(partial(edge_pvalues, pivots, self.alpha, self.adjust))
            outcomes = {}
            for label, hypothesis in wanted.items():
                if hypothesis is None:
                    outcomes[label] = self._score_all_edges(pivots, find_pvalues)
                else:
                    outcomes[label] = self._score_hypothesis(pivots, hypothesis, find_pvalues)
        return outcomes

    def _score_all_edges(
        self, pivots: PivotFactory, find_pvalues: Callable[[], Floats]
    ) -> _Outcome:
        fit = pivots.fit
        is_true = fit.support.take(self.truth._is_edge)[fit.edges]
        if not is_true.any():
            return _UNSELECTED
        is_significant = find_pvalues() <= self.alpha
        lower, upper = pivots.edges(fit.edges[is_true]).interval(self.alpha)
        return _Outcome(
            selected=np.count_nonzero(is_true) / self.truth._n_edges,
            power=np.count_nonzero(is_true & is_significant) / self.truth._n_edges,
            width=np.median(upper - lower),
        )

    def _score_hypothesis(
        self, pivots: PivotFactory, hypothesis: Hypothesis, find_pvalues: Callable[[], Floats]
    ) -> _Outcome:
        support = pivots.fit.support
        pairs = [term.nodes for _, term in hypothesis.combination if term.kind in PAIR_TERMS]
        if any(support.position[pair] < 0 for pair in pairs):
            return _UNSELECTED
        is_one_entry = len(pairs) == len(hypothesis.combination) == 1
        is_one_edge = is_one_entry and pairs[0][0] != pairs[0][1]
        # A lone edge counts as found only if it is among those that edges() lists.
        if is_one_edge and pivots.fit.graph.position[pairs[0]] < 0:
            return _UNSELECTED
        try:
            pivot = pivots.pivot(hypothesis.combination)
        except UnsoundTargetError:  # a study of this size would get no test, and so find nothing
            return _UNSELECTED
        if isinstance(pivot, UntestablePivot):
            return _UNSELECTED

        if self.adjust is not None and is_one_edge and hypothesis.null == 0:
            edge = np.searchsorted(pivots.fit.edges, support.position[pairs[0]])
            pvalue = find_pvalues()[edge]
        else:
            pvalue = pivot.default_pvalue(hypothesis.null)
        lower, upper = pivot.interval(self.alpha)
        power = 1.0 if pvalue <= self.alpha else 0.0
        return _Outcome(selected=1.0, power=power, width=float(upper - lower))


def _summarize(outcomes: list[_Outcome]) -> dict[str, float]:
    table = pd.DataFrame(outcomes)
    widths = table["width"].dropna()
    return {
        "selected": table["selected"].mean(),
        "power": table["power"].mean(),
        "power_se": table["power"].sem(),
        "width": widths.median() if len(widths) else np.nan,
    }
