"""One simulated sample, fitted in several ways and held against its population's true network.

Every count is a pair [successes, trials], so that rates can be pooled over runs.
"""

import json
import re
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special

import selgraph as sg
from selgraph._study.rates import pool_rate
from selgraph._study.scoring import draw_truth
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph._targets.network import Term
from studies import contrasting
from studies.runs import CHECKPOINTS, SEED

ALPHA = 0.05
NEGLIGIBLE = 0.1
_N_REPORTED = 10
_RUNS_PER_SAVE = 100


def count(is_success, among=True):
    is_success, among = np.broadcast_arrays(is_success, among)
    return [int(np.count_nonzero(is_success & among)), int(np.count_nonzero(among))]


def holds(table, true_values):
    return ((table["ci_lower"] <= true_values) & (true_values <= table["ci_upper"])).to_numpy()


def find_largest(values):
    return np.argsort(-np.abs(np.asarray(values)).round(9), kind="stable")[:_N_REPORTED]


@dataclass(frozen=True)
class Run:
    """One sample of `nobs` rows from the population `truth`."""

    truth: sg.simulate.Truth
    nobs: int
    number: int

    @cached_property
    def rng(self):
        return np.random.default_rng([SEED, self.nobs, self.number])

    @cached_property
    def model(self):
        return sg.SelectiveGraphModel(self.truth._draw(self.nobs, self.rng))

    @cached_property
    def pcor(self):
        """The true partial correlations, with 0 on the diagonal."""
        precision = self.truth.precision.to_numpy()
        scales = np.sqrt(np.diag(precision))
        return np.eye(len(precision)) - precision / np.outer(scales, scales)

    @cached_property
    def hub(self):
        """The node with the largest true strength."""
        return int(np.argmax(np.abs(self.pcor).sum(axis=0).round(9)))

    def look_up(self, table):
        """Return the true partial correlation of each row of a table of pairs."""
        nodes = pd.Index(self.model.nodes)
        return self.pcor[nodes.get_indexer(table["node1"]), nodes.get_indexer(table["node2"])]

    def count_discoveries(self, pvalues, true_values):
        """Return how many edges are found at a false discovery rate of 5%: true ones, and false."""
        is_found = adjust_pvalues(np.asarray(pvalues, dtype=float), "fdr_bh", ALPHA) <= ALPHA
        n_true = int(np.count_nonzero(is_found & (true_values != 0)))
        return n_true, int(np.count_nonzero(is_found)) - n_true

    def judge_sum(self, pivots, *terms):
        """Whether the interval of the first term, less any second, holds its true value."""
        combination = list(zip([1.0, -1.0], terms, strict=False))
        true_value = sum(factor * self.compute_term(term) for factor, term in combination)
        lower, upper = pivots.pivot(combination).interval(ALPHA)
        return count(lower - 1e-9 <= true_value <= upper + 1e-9)

    def compute_term(self, term):
        if term.kind == "pcor":
            return self.pcor[term.nodes]
        if term.kind == "R2":
            (node,) = term.nodes
            return 1 - 1 / (self.truth.precision.iloc[node, node] * self.truth.cov.iloc[node, node])
        weights = np.abs(self.pcor) if term.kind in ("NS", "GS") else self.pcor
        return weights[term.nodes[0]].sum() if term.nodes else weights.sum() / 2


def score_edgewise(run, **options):
    res = run.model.fit("edgewise", **options)
    return _score_edges(run, res) | _score_pairs(run, res) | _score_sums(run, res)


def _score_edges(run, res):
    edges = res.edges()
    true_values = run.look_up(edges)
    is_covered = holds(edges, true_values)
    top = res.edges(top=_N_REPORTED)
    n_true, _ = run.count_discoveries(edges["pvalue"], true_values)
    return {
        "selected": [len(edges), 1],
        "edges": count(is_covered),
        "too_low": count(edges["ci_upper"] < true_values),
        "too_high": count(edges["ci_lower"] > true_values),
        "absent": count(edges["pvalue"] <= ALPHA, among=true_values == 0),
        "strongest": count(is_covered[find_largest(true_values)]),
        "largest": count(is_covered[find_largest(edges["estimate"])]),
        "top": count(holds(top, run.look_up(top))),
        "found": [n_true, 1],
    }


def _score_pairs(run, res):
    pairs = res.pairs(negligible=NEGLIGIBLE)
    true_values = run.look_up(pairs)
    is_called_negligible = pairs["verdict"] == "negligible"
    matters = np.abs(true_values) >= NEGLIGIBLE
    return {
        "negligible_wrong": count(matters, among=is_called_negligible),
        "called_negligible": count(is_called_negligible, among=matters),
        "found_in_pairs": [count(pairs["verdict"] == "present", among=true_values != 0)[0], 1],
    }


def _score_sums(run, res):
    pivots = res._build_pivots("pcor")
    graph = pivots.fit.graph
    busiest = int(np.argmax(graph.degrees))
    other = int(run.rng.choice(np.delete(np.arange(graph.n_nodes), run.hub)))
    scores = {kind: run.judge_sum(pivots, Term(kind)) for kind in ("GEI", "GS")}
    for kind in ("EI", "NS", "R2"):
        of_hub = Term(kind, (run.hub,))
        of_other = Term(kind, (other,))
        scores[f"{kind}_hub"] = run.judge_sum(pivots, of_hub)
        scores[f"{kind}_busiest"] = run.judge_sum(pivots, Term(kind, (busiest,)))
        scores[f"{kind}_other"] = run.judge_sum(pivots, of_other)
        scores[f"{kind}_diff"] = run.judge_sum(pivots, of_hub, of_other)
    if len(graph.edges) >= 2:
        two_edges = graph[run.rng.choice(graph.edges, size=2, replace=False)]
        terms = [Term("pcor", pair) for pair in two_edges.list_pairs()]
        scores["edge_diff"] = run.judge_sum(pivots, *terms)
    return scores


def score_others(run):
    """Score the default, which does not aim at the true network, and the desparsified lasso."""
    res = run.model.fit(seed=run.number)
    edges = res.edges()
    true_values = run.look_up(edges)
    pivots = res._build_pivots("pcor", n_boot=999)
    n_true, _ = run.count_discoveries(edges["pvalue"], true_values)
    scores = {"edges": count(holds(edges, true_values)), "found": [n_true, 1]}
    if pivots.fit.graph.degrees[run.hub] > 0:
        for kind in ("EI", "NS"):
            scores[f"{kind}_hub"] = run.judge_sum(pivots, Term(kind, (run.hub,)))
    return scores | _score_desparsified(run)


def _score_desparsified(run):
    """Janková and van de Geer's (2015) estimator 2Θ - ΘRΘ, with their λ = √(log p / n)."""
    corr = run.model.corr.to_numpy()
    lasso = run.model.fit("naive", penalize_diagonal=False).selection.precision.to_numpy()
    estimate = 2 * lasso - lasso @ corr @ lasso
    std_err = np.sqrt((np.outer(np.diag(lasso), np.diag(lasso)) + lasso**2) / run.nobs)
    pairs = np.triu_indices(len(corr), 1)
    pvalues = 2 * special.ndtr(-np.abs(estimate / std_err)[pairs])
    n_true, n_false = run.count_discoveries(pvalues, run.pcor[pairs])
    return {"desparsified_found": [n_true, 1], "desparsified_false": [n_false, n_true + n_false]}


def score_groups(scenario, run):
    """The share of each kind of interval in a comparison that holds its true value."""
    res = scenario.fitted(run)
    first, second = (contrasting.pcor_of(np.linalg.inv(cov)) for cov in scenario.covs[:2])
    pairs = np.nonzero(np.triu(res.adjacency))
    own_edges = res["a"].edges()
    scores = {
        "edges": holds(res.edges(), (first - second)[pairs]).mean(),
        "own": holds(own_edges, first[pairs]).mean(),
        "EI": holds(res.centrality("EI"), (first - second).sum(axis=0)).mean(),
        "NS": holds(res.centrality("NS"), (np.abs(first) - np.abs(second)).sum(axis=0)).mean(),
    }
    if scenario.change != "equal":
        return scores
    tests = res.invariance_test(contrasting.N_PERM)["pvalue"] <= ALPHA
    return scores | {"max_edge": tests["max_edge"], "global_strength": tests["global_strength"]}


def measure(label, score, truth, nobs, runs):
    """Return the pooled rate and its error for each count of `score`. It keeps a checkpoint."""
    path = CHECKPOINTS / (re.sub(r"[^a-zA-Z0-9]+", "-", f"true {label} {nobs}") + ".json")
    records = json.loads(path.read_text()) if path.exists() else []
    CHECKPOINTS.mkdir(exist_ok=True)
    while len(records) < runs:
        numbers = range(len(records), min(len(records) + _RUNS_PER_SAVE, runs))
        records += Parallel(-1)(delayed(_try_run)(score, truth, nobs, run) for run in numbers)
        path.write_text(json.dumps(records))
    records = records[:runs]
    names = {name for record in records for name in record}
    rates = {
        name: pool_rate([record[name] for record in records if name in record]) for name in names
    }
    return rates | {"failed": records.count({})}


def _try_run(score, truth, nobs, number):
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        try:
            return score(Run(draw_truth(truth, SEED, number), nobs, number))
        except (sg.FitError, sg.InputError):
            return {}
