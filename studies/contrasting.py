"""Simulated groups whose networks are known, and what one comparison of them gets right."""

import gc
import json
import multiprocessing
import re
import warnings
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import linalg

import selgraph as sg
from selgraph._gaussian.refit import refit
from selgraph._gaussian.support import Support
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph._targets.network import Term
from studies import inputs
from studies.collecting import skewed
from studies.runs import CHECKPOINTS, SEED

N_PERM, ALPHA, JOINT_EDGES = 199, 0.05, 10
_CLUSTER_CORRELATION = 0.3


@cache
def items():
    """Fifteen items of bfi, whose network is the first group's."""
    return inputs.bfi().iloc[:, 10:]


def _corr_of(cov):
    scales = np.sqrt(np.diag(cov))
    return cov / np.outer(scales, scales)


def pcor_of(precision):
    return np.eye(len(precision)) - _corr_of(precision)


def networks(change, size, share):
    """The covariances of the first group and of the others. `share` is the first's of the rows."""
    first = pcor_of(np.linalg.inv(items().corr().to_numpy()))
    second, sizes = first.copy(), np.abs(first)
    strongest = np.unravel_index(sizes.argmax(), sizes.shape)
    weakest = np.unravel_index((sizes + np.eye(len(sizes))).argmin(), sizes.shape)
    steps = {
        "strong edge": [(second, strongest, -size)],
        "new edge": [(second, weakest, size)],
        "cancelling edge": [(first, weakest, -size * (1 - share)), (second, weakest, size * share)],
    }
    for pcor, (i, j), step in steps.get(change, []):
        pcor[i, j] = pcor[j, i] = pcor[i, j] + step
    if change == "all weaker":
        second *= 1 - size
    if change == "wide":
        second = np.roll(first, (2, 2), (0, 1))
    return [np.linalg.inv(np.eye(len(pcor)) - pcor) for pcor in (first, second)]


@dataclass(frozen=True)
class Scenario:
    """`rows` are "Gaussian", "t7" or "bfi" for each group.

    The first `n_paired` rows of all groups are the same persons, whose visits correlate at
    `stability`. Each of `n_sites` has rows of every group.
    """

    sizes: tuple
    rows: tuple = ("Gaussian",) * 3
    change: str = "equal"
    size: float = 0.0
    n_paired: int = 0
    stability: float = 0.0
    n_sites: int = 0
    is_ordinal: bool = False
    model: dict = field(default_factory=dict)
    fit: dict = field(default_factory=dict)

    @property
    def covs(self):
        first, other = networks(self.change, self.size, self.sizes[0] / sum(self.sizes))
        return [first] + [other] * (len(self.sizes) - 1)

    def tables(self, run):
        rng, nodes = np.random.default_rng([SEED, run]), items().columns
        persons = rng.standard_normal((self.n_paired, len(nodes)))
        sites, tables = rng.standard_normal((self.n_sites, len(nodes))), {}
        for label, n, kind, cov in zip("abc", self.sizes, self.rows, self.covs, strict=False):
            white, labels = _white_rows(kind, n, rng), {}
            if self.n_paired:
                white[: self.n_paired] = _mixed(persons, white[: self.n_paired], self.stability)
                labels["id"] = [f"{i}{label * (i >= self.n_paired)}" for i in range(n)]
            if self.n_sites:
                labels["site"] = rng.integers(self.n_sites, size=n)
                white = _mixed(sites[labels["site"]], white, _CLUSTER_CORRELATION)
            rows = white @ linalg.sqrtm(cov) / np.sqrt(np.diag(cov))
            if self.is_ordinal:
                rows = np.where(rng.random(rows.shape) < 0.1, np.nan, np.digitize(rows, skewed(4)))
            tables[label] = pd.DataFrame(rows, columns=nodes).assign(**labels)
        return tables

    def fitted(self, run):
        with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
            return sg.SelectiveGroupModel(self.tables(run), **self.model).fit(seed=run, **self.fit)


def _white_rows(kind, n, rng):
    """Uncorrelated columns of unit variance. Those of bfi are its real rows, whitened."""
    if kind == "bfi":
        return _whitened_items()[rng.integers(len(items()), size=n)]
    rows = rng.standard_normal((n, items().shape[1]))
    return rows * np.sqrt(5 / rng.chisquare(7, (n, 1))) if kind == "t7" else rows


@cache
def _whitened_items():
    scores = ((items() - items().mean()) / items().std(ddof=0)).to_numpy()
    return scores @ np.linalg.inv(linalg.sqrtm(items().corr().to_numpy()))


def _mixed(shared, own, correlation):
    return np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own


def coverage(scenario, run):
    """The share of each kind of interval that holds the population's refit on the graph."""
    res = scenario.fitted(run)
    support = Support.of(res.selection.precision.to_numpy())
    refits = [refit(_corr_of(cov), support).precision for cov in scenario.covs]
    truths, edges = [pcor_of(precision) for precision in refits], support[support.edges]
    gaps = np.concatenate([edges.take(a - b) for a, b in combinations(truths, 2)])
    table = res.edges()
    is_low, is_high = table["ci_upper"] < gaps, table["ci_lower"] > gaps
    covered = ~(is_low | is_high).to_numpy().reshape(-1, len(edges))
    sizes = np.abs(np.average([res[label].partial_corr for label in res], 0, scenario.sizes))
    by_size = np.argsort(-edges.take(sizes))
    entries, true_entries = res.edges(weights="precision"), edges.take(refits[0] - refits[1])
    found = {
        "edges": covered.mean(),
        "strongest": covered[:, by_size[:10]].mean(),
        "weakest": covered[:, by_size[-10:]].mean(),
        "low": is_low.mean(),
        "high": is_high.mean(),
        "own": np.mean(
            res["a"]._build_pivots("pcor").edges().pvalue(edges.take(truths[0])) > ALPHA
        ),
        "precision": _holds(entries[: len(edges)], true_entries),
    }
    pvalues, hub = _centrality_pvalues(res, *truths[:2]), sizes.sum(axis=0).argmax()
    for kind in ("NS", "EI"):
        found[kind] = np.mean(pvalues[kind].dropna() > ALPHA)
        found[f"{kind}_hub"] = pvalues[kind][hub] > ALPHA
    strength = np.sum(np.abs(truths[0]) - np.abs(truths[1])) / 2
    found["GS"] = res.t_test(f"GS[a] - GS[b] = {strength:.9f}").pvalue[0] > ALPHA
    if scenario.change != "equal":
        return found
    families = {
        "holm": adjust_pvalues(table["pvalue"].to_numpy(), "holm", ALPHA),
        "fdr_bh": adjust_pvalues(table["pvalue"].to_numpy(), "fdr_bh", ALPHA),
        "max-t": res.edges(adjust="max-t", n_perm=N_PERM)["pvalue_adj"],
        "EI_max-t": res.centrality("EI", adjust="max-t")["pvalue_adj"],
        "joint": _joint_pvalue(res, table, run),
        "centralities": adjust_pvalues(pvalues.to_numpy().ravel(), "holm", ALPHA),
    }
    return found | rejections(res) | {name: np.nanmin(p) <= ALPHA for name, p in families.items()}


def _joint_pvalue(res, edges, run):
    """Of the hypothesis that some edges, drawn at random, are equal in their two groups."""
    n_units = min(fit.n_units for fit in res._fit.fits)
    drawn = edges.sample(min(JOINT_EDGES, n_units // 3), random_state=run)
    rows = drawn[["node1", "node2", "group1", "group2"]].itertuples(index=False)
    hypotheses = [f"pcor[{a}, {b} | {g}] = pcor[{a}, {b} | {h}]" for a, b, g, h in rows]
    return res.wald_test(hypotheses).pvalue


def _centrality_pvalues(res, first, second):
    """Of each true difference between the first two groups, without reading hypotheses."""
    analysis, pvalues = res._build_pivots("pcor", n_boot=3999), {}
    for kind, weigh in (("NS", np.abs), ("EI", np.positive)):
        pvalues[kind] = []
        for node, truth in enumerate(np.sum(weigh(first) - weigh(second), axis=0)):
            difference = [(1.0, Term(kind, (node,))), (-1.0, Term(kind, (node + len(first),)))]
            pvalues[kind].append(analysis.pivot(difference).pvalue(truth))
    return pd.DataFrame(pvalues)


def rejections(res):
    found = (res.invariance_test(N_PERM)["pvalue"] <= ALPHA).to_dict()
    return found | {"all_pairs": res.all_pairs(N_PERM)["pvalue_adj"].min() <= ALPHA}


def _holds(table, truth):
    return np.mean((table["ci_lower"] <= truth) & (truth <= table["ci_upper"]))


def repeated(name, measure, scenario, runs):
    """A row for each run, kept as a checkpoint. That of a fit that failed is empty."""
    path = CHECKPOINTS / (re.sub(r"[^a-zA-Z0-9]+", "-", f"groups {name} {runs}") + ".json")
    if not path.exists():
        _whitened_items()  # before the fork, so that R is asked once
        gc.freeze()  # statsmodels collects garbage in each Holm adjustment
        with multiprocessing.get_context("fork").Pool() as pool:
            rows = pool.map(partial(_tried, measure, scenario), range(runs), chunksize=10)
        CHECKPOINTS.mkdir(exist_ok=True)
        path.write_text(json.dumps(rows))
    return pd.DataFrame(json.loads(path.read_text()))


def _tried(measure, scenario, run):
    try:
        return {key: float(value) for key, value in measure(scenario, run).items()}
    except (sg.FitError, sg.InputError):
        return {}
