"""The edgewise method's coverage of the true network, beside the default's."""

from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph import simulate
from studies import contrasting, coverage, inputs, kinds, true_network
from studies.contrasting import Scenario
from studies.pages import markdown, rate
from studies.populations import populations
from studies.runs import study

ROWS_PER_NODE = 3
RUNS = 600
FEWER_RUNS = {"AOMIC rows": 200, "AOMIC": 200}
FURTHER_SIZES = {"t₇": [300], "bfi rows": [120], "bfi blocks": [300, 2400], "PTSD rows": [221]}
# EBIC keeps almost no edge in these, so they are also fitted with the penalty that its note offers.
NEARLY_EMPTY = [("no edges", 200), ("star of 25", 400), ("symptoms", 60), ("bfi rows", 120)]
COMPARED = [
    ("bfi rows", 120), ("bfi rows", 300), ("bfi rows", 2400), ("bfi blocks", 300),
    ("PTSD rows", 221), ("AOMIC", 226), ("t₇", 300), ("star of 10", 500), ("star of 25", 400),
    ("chain", 300), ("scale-free", 500), ("cliques", 500),
]  # fmt: skip
COMPARED_RUNS = 150
RANKED = {"bfi rows": [120, 300, 1000], "t₇": [300], "AOMIC": [226], "scale-free": [500]}
KINDS = {
    "2 skewed categories": (kinds.ORDINAL["2, skewed"][0], 1000),
    "5 skewed categories": (kinds.ORDINAL["5, skewed"][0], 300),
    "log-normal, Spearman": (kinds.COMBINED["log-normal, Spearman"][0], 300),
    "30% missing, pairwise": (kinds.INCOMPLETE["30%, pairwise"][0], 300),
    "70% of three missing, pairwise": (kinds.INCOMPLETE["70% of three, pairwise"][0], 1000),
    "missing at random, fiml": (kinds.INCOMPLETE["at random, fiml"][0], 300),
    "30 clusters": (kinds.CLUSTERED["30 clusters"][0], 1000),
    "200 clusters": (kinds.CLUSTERED["200 clusters"][0], 600),
    "ordinal, missing, 60 clusters": (kinds.COMBINED["ordinal, gaps, clusters"][0], 1000),
    "mixed, missing, covariates": (kinds.COMBINED["mixed, gaps, covariates"][0], 400),
}
KIND_RUNS = 200
_BY_EDGEWISE = partial(Scenario, fit={"method": "edgewise"})
GROUPS = {
    "equal, bfi rows, 200 and 200": _BY_EDGEWISE((200, 200), ("bfi", "bfi")),
    "equal, t₇ 100 and normal 500": _BY_EDGEWISE((100, 500), ("t7", "Gaussian")),
    "unlike, bfi rows, 150 and 450": _BY_EDGEWISE((150, 450), ("bfi", "bfi"), change="wide"),
    "equal, 200 paired": _BY_EDGEWISE(
        (200, 200), n_paired=200, stability=0.7, model={"paired": "id"}
    ),
    "equal, 40 shared sites": _BY_EDGEWISE((300, 300), n_sites=40, model={"clusters": "site"}),
}
GROUP_RUNS = 300
_EDGE_BOUNDS = (0.935, 0.965)
_NO_RATE = (np.nan, np.nan)


class _Blocks(simulate.Truth):
    """Real rows with absent edges: three blocks of columns, each resampled on its own."""

    def _draw(self, nobs, rng):
        blocks = np.array_split(self._pool, 3, axis=1)
        return np.hstack([block[rng.integers(len(block), size=nobs)] for block in blocks])


@cache
def _list_populations():
    whole = simulate.from_rows(inputs.bfi())
    blocks = np.array_split(whole._pool, 3, axis=1)
    cov = linalg.block_diag(*(block.T @ block / len(block) for block in blocks))
    return populations() | {
        "bfi blocks": _Blocks(pd.DataFrame(cov), _pool=whole._pool),
        "PTSD rows": simulate.from_rows(inputs.ptsd()),
    }


def _count_nodes(name):
    return len(true_network.draw_truth(_list_populations()[name], seed=0, run=0).cov)


def _list_cells():
    """Yield the population, n and fixed penalty, if any, of each row of the tables."""
    for name in coverage.SIZES | FURTHER_SIZES:
        n_nodes = _count_nodes(name)
        for nobs in sorted([*coverage.SIZES.get(name, []), *FURTHER_SIZES.get(name, [])]):
            if nobs >= ROWS_PER_NODE * n_nodes:
                yield name, nobs, None
            if (name, nobs) in NEARLY_EMPTY:
                yield name, nobs, float(np.sqrt(np.log(n_nodes) / nobs))


def _measure(name, nobs, lam=None):
    label = name if lam is None else f"{name} fixed"
    score = partial(true_network.score_edgewise, lam=lam)
    truth = _list_populations()[name]
    return true_network.measure(label, score, truth, nobs, FEWER_RUNS.get(name, RUNS))


def _tabulate(list_columns):
    rows = []
    for name, nobs, lam in _list_cells():
        found = _measure(name, nobs, lam)
        row = {"Population": name if lam is None else f"{name}, fixed λ", "n": nobs}
        failed = {"Failed runs": str(found["failed"])} if found["failed"] else {}
        rows.append(row | list_columns(found) | failed)
    return markdown(pd.DataFrame(rows))


def _format_count(mean):
    return f"{mean:.1f}" if mean >= 1 else f"{mean:.1g}"


def edges():
    def list_columns(found):
        return {
            "Selected": _format_count(found["selected"][0]),
            "Edges": rate(*found["edges"], *_EDGE_BOUNDS),
            "Worse tail": rate(*max(found["too_low"], found["too_high"]), most=0.04),
            "Absent rejected": rate(*found["absent"], most=0.07),
            "Ten strongest": rate(*found["strongest"], least=0.93),
            "Ten largest": rate(*found["largest"]),
            "`top=10`": rate(*found["top"], least=0.94),
            "Negligible wrong": rate(*found["negligible_wrong"], most=0.05),
        }

    return _tabulate(list_columns)


def sums():
    headings = {
        "EI_hub": "EI: hub",
        "EI_busiest": "EI: most edges",
        "EI_diff": "EI: hub − other",
        "NS_hub": "NS: hub",
        "NS_busiest": "NS: most edges",
        "NS_diff": "NS: hub − other",
        "R2_hub": "R²: hub",
        "GS": "GS",
        "GEI": "GEI",
        "edge_diff": "Edge − edge",
    }

    def list_columns(found):
        return {
            heading: rate(*found.get(name, _NO_RATE), least=0.93)
            for name, heading in headings.items()
        }

    return _tabulate(list_columns)


def compared():
    rows = []
    for name, nobs in COMPARED:
        ours = _measure(name, nobs)
        truth = _list_populations()[name]
        others = true_network.measure(
            f"{name} others", true_network.score_others, truth, nobs, COMPARED_RUNS
        )
        has_absent_edges = not true_network.draw_truth(truth, seed=0, run=0)._is_complete
        false_share, _ = others["desparsified_false"]
        row = {
            "Population": name,
            "n": nobs,
            "Found: `edges()`": f"{ours['found'][0]:.1f}",
            "`pairs()`": f"{ours['found_in_pairs'][0]:.1f}",
            "default": f"{others['found'][0]:.1f}",
            "desparsified": f"{others['desparsified_found'][0]:.1f}",
            "its false share": f"{false_share:.2f}" if has_absent_edges else "",
            "Default covers: edges": f"{others['edges'][0]:.2f}",
            "hub's EI": f"{others['EI_hub'][0]:.2f}",
            "hub's NS": f"{others['NS_hub'][0]:.2f}",
        }
        rows.append(row)
    return markdown(pd.DataFrame(rows))


def other_kinds():
    headings = {"pcor_strongest": "Ten strongest", "pcor_top": "`top=10`", "EI": "EI", "NS": "NS"}
    rows = []
    for name, (how, nobs) in KINDS.items():
        truth = kinds._simulated(how, how.options)
        found = study(f"edgewise {name}", nobs, "edgewise", KIND_RUNS, ["pcor", *headings], truth)
        found = found.set_index("target")
        of_edges = found.loc["pcor"]
        row = {
            "Data": name,
            "n": nobs,
            "Selected": f"{of_edges['edges']:.1f}",
            "Edges": rate(of_edges["coverage"], of_edges["coverage_se"], *_EDGE_BOUNDS),
            "Absent rejected": rate(*of_edges[["null_rejection", "null_rejection_se"]], most=0.07),
        }
        for target, heading in headings.items():
            row[heading] = rate(*found.loc[target, ["coverage", "coverage_se"]], least=0.93)
        rows.append(row | {"Failed runs": str(of_edges["failed"] or "")})
    return markdown(pd.DataFrame(rows))


def groups():
    coverages = {"edges": "Differences", "own": "First group's edges", "EI": "EI", "NS": "NS"}
    errors = {"max_edge": "False `max_edge`", "global_strength": "False `global_strength`"}
    rows = []
    for name, scenario in GROUPS.items():
        runs = contrasting.repeated(
            f"edgewise {name}", true_network.score_groups, scenario, GROUP_RUNS
        )
        row = {"Networks and rows": name}
        for column, heading in coverages.items():
            row[heading] = rate(runs[column].mean(), runs[column].sem(), least=0.93)
        for column, heading in errors.items():
            if column in runs:
                row[heading] = rate(runs[column].mean(), runs[column].sem(), most=0.07)
        rows.append(row)
    return markdown(pd.DataFrame(rows))


def ranked_by_default():
    """The default's ten strongest edges, beside the ten that its summary lists first."""
    headings = {
        "pcor_strongest": "Ten strongest",
        "pcor_largest": "Ten largest",
        "pcor_top": "`top=10`",
    }
    rows = []
    for name, sizes in RANKED.items():
        table = study(name, sizes, coverage.DEFAULT, COMPARED_RUNS, list(headings))
        for nobs, cell in table.groupby("nobs"):
            cell = cell.set_index("target")
            row = {"Population": name, "n": nobs}
            for target, heading in headings.items():
                row[heading] = rate(*cell.loc[target, ["coverage", "coverage_se"]], least=0.93)
            ratio = cell["length"]["pcor_top"] / cell["length"]["pcor_largest"]
            rows.append(row | {"Length of `top=10`": f"{ratio:.2f}"})
    return markdown(pd.DataFrame(rows))
