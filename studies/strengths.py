"""Strengths under both main methods: at hubs, at nodes with no true edge, and in each tail."""

from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph import simulate
from selgraph._targets.network import Term
from studies import inputs, true_network
from studies.pages import markdown, rate
from studies.populations import populations
from studies.true_network import ALPHA, count

METHODS = {"default": "smle", "edgewise": "edgewise"}
# The floors' shares and the form of the estimate were chosen on the first seven, with another seed.
CELLS = [
    ("no edges", 60), ("no edges", 200), ("bfi items", 100), ("PTSD rows", 221),
    ("bfi rows", 300), ("star of 25", 400), ("chain", 300),
    ("PTSD and noise", 221), ("mixed star", 400), ("lattice", 500), ("cliques", 500),
    ("symptoms", 500),
]  # fmt: skip
RUNS = 600
LEAST_COVERAGE = 0.93
_N_NOISE_COLUMNS = 4
_NODES_PER_RUN = 4
_N_BOOT = 1999


class _WithNoise(simulate.Truth):
    """Real rows, beside copies of a few columns that are each resampled on their own."""

    def _draw(self, nobs, rng):
        rows = self._pool[rng.integers(len(self._pool), size=nobs)]
        chosen = rng.integers(len(self._pool), size=(nobs, _N_NOISE_COLUMNS))
        noise = np.take_along_axis(self._pool[:, :_N_NOISE_COLUMNS], chosen, axis=0)
        return np.hstack([rows, noise])


@cache
def _list_populations():
    ptsd = simulate.from_rows(inputs.ptsd())
    cov = linalg.block_diag(ptsd.cov, np.eye(_N_NOISE_COLUMNS))
    star = np.eye(26)
    star[0, 1:] = star[1:, 0] = 0.12 * (-1.0) ** np.arange(25)
    return populations() | {
        "PTSD rows": ptsd,
        "PTSD and noise": _WithNoise(pd.DataFrame(cov), _pool=ptsd._pool),
        "mixed star": simulate.from_partial_correlations(star),
    }


def _score(run, method):
    pivots = run.model.fit(method, seed=run.number)._build_pivots("pcor", n_boot=_N_BOOT)
    fit = pivots.fit
    pseudo_true = run.truth._refit_population(fit.support, run.model._data.scales, fit.refit)
    truth = pivots.network.at(fit.support.take(pseudo_true))

    def judge(nodes):
        """Return a row for each of the first few nodes that have edges to count."""
        terms = [Term("NS", (int(node),)) for node in nodes]
        rows = []
        for term in [term for term in terms if len(truth.edges_of(term))][:_NODES_PER_RUN]:
            true_value = round(truth.value(truth.target([(1.0, term)])), 7)
            pivot = pivots.pivot([(1.0, term)])
            upper_tail, lower_tail = pivot.tails(true_value)
            rows.append(
                {
                    "too_high": upper_tail <= ALPHA / 2,
                    "too_low": lower_tail <= ALPHA / 2,
                    "error": pivot.estimate - true_value,
                    "plain_error": pivot.plain.estimate - true_value,
                }
            )
        table = pd.DataFrame(rows, columns=["too_high", "too_low", "error", "plain_error"])
        return table.assign(holds=~(table["too_high"] | table["too_low"]).astype(bool))

    shuffled = run.rng.permutation(fit.graph.n_nodes)
    has_true_edge = run.truth._is_edge.any(axis=0)
    hub = run.hub if fit.traits.estimates_all_pairs else np.argmax(fit.graph.degrees)
    others = judge(shuffled[has_true_edge[shuffled]])
    unconnected = judge(shuffled[~has_true_edge[shuffled]])
    sampled = others if has_true_edge.any() else unconnected
    return {
        "hub": count(judge([hub])["holds"]),
        "unconnected": count(unconnected["holds"]),
        "others": count(others["holds"]),
        "difference": _judge_differences(pivots, truth, shuffled),
        "too_high": count(others["too_high"].astype(bool)),
        "too_low": count(others["too_low"].astype(bool)),
        "bias": [float(sampled["error"].sum()), len(sampled)],
        "plain_bias": [float(sampled["plain_error"].sum()), len(sampled)],
    }


def _judge_differences(pivots, truth, nodes):
    """Count the intervals that hold the difference of two nodes, over the first few pairs."""
    terms = [Term("NS", (int(node),)) for node in nodes]
    terms = [term for term in terms if len(truth.edges_of(term))][:_NODES_PER_RUN]
    pvalues = []
    for first, second in zip(terms[::2], terms[1::2], strict=False):
        difference = [(1.0, first), (-1.0, second)]
        true_value = round(truth.value(truth.target(difference)), 7)
        pvalues.append(pivots.pivot(difference).pvalue(true_value))
    pvalues = np.array(pvalues)
    return count(pvalues > ALPHA, among=~np.isnan(pvalues))


def coverage():
    rows = []
    for label, method in METHODS.items():
        for name, nobs in CELLS:
            score = partial(_score, method=method)
            truth = _list_populations()[name]
            found = true_network.measure(f"strengths {label} {name}", score, truth, nobs, RUNS)
            row = {
                "Method": label,
                "Population": name,
                "n": nobs,
                "Hub": rate(*found["hub"], LEAST_COVERAGE),
                "No true edge": rate(*found["unconnected"], LEAST_COVERAGE),
                "Other nodes": rate(*found["others"], LEAST_COVERAGE),
                "Difference of two": rate(*found["difference"], LEAST_COVERAGE),
                "Too high": rate(*found["too_high"]),
                "Too low": rate(*found["too_low"]),
                "Bias": f"{found['bias'][0]:+.2f}",
                "Bias of the plain sum": f"{found['plain_bias'][0]:+.2f}",
            }
            rows.append(row | ({"Failed runs": str(found["failed"])} if found["failed"] else {}))
    return markdown(pd.DataFrame(rows))
