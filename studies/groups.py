"""Coverage, errors and power of comparisons between groups."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

import selgraph as sg
from selgraph import r
from studies.contrasting import ALPHA, JOINT_EDGES, N_PERM, Scenario, coverage, rejections, repeated
from studies.pages import markdown, rate
from studies.runs import SEED

SIZES = (60, 60), (100, 400), (800, 1600)
CHANGES = dict(zip(SIZES, (0.45, 0.3, 0.13), strict=True))  # in one partial correlation
ROWS = ("Gaussian", "Gaussian"), ("bfi", "bfi"), ("t7", "Gaussian"), ("bfi", "Gaussian")
NULL_RUNS, RUNS = dict(zip(SIZES, (1000, 1000, 500), strict=True)), 200
COVERAGES = {
    "edges": ("Edges", 0.935, 0.965),
    "strongest": ("Ten strongest", 0.92, 1),
    "weakest": ("Ten weakest", 0.92, 1),
    "precision": ("Precision entries", 0.935, 0.965),
    "NS": ("NS", 0.92, 1),
    "EI": ("EI", 0.92, 1),
    "NS_hub": ("NS of the hub", 0.92, 1),
    "EI_hub": ("EI of the hub", 0.92, 1),
    "GS": ("GS", 0.92, 1),
    "own": ("First group's own edges", 0.935, 0.965),
}
ERRORS = {
    key: (f"`{key}`", 0, 0.065)
    for key in ("max_edge", "all_edges", "global_strength", "all_pairs", "holm", "fdr_bh", "max-t")
} | {
    "centralities": ("NS and EI, `holm`", 0, 0.065),
    "EI_max-t": ("EI, `max-t`", 0, 0.065),
    "joint": (f"`wald_test` of {JOINT_EDGES} edges", 0, 0.065),
}
PAIRED = {"paired": "id"}
DESIGNS = {
    "60 persons twice, stability 0.6": Scenario((60, 60), n_paired=60, stability=0.6, model=PAIRED),
    "200 twice, stability 0.9": Scenario((200, 200), n_paired=200, stability=0.9, model=PAIRED),
    "300 and 150, 120 of them twice": Scenario(
        (300, 150), n_paired=120, stability=0.7, model=PAIRED
    ),
    "Few bfi rows: 25, 25": Scenario((25, 25), ("bfi",) * 2),
    "Few bfi rows in one group: 30, 300": Scenario((30, 300), ("bfi",) * 2),
    "Three groups of bfi rows: 80, 150, 300": Scenario((80, 150, 300), ("bfi",) * 3),
    "30 sites with 300 and 600": Scenario((300, 600), n_sites=30, model={"clusters": "site"}),
    "Skewed items with 10% gaps: 200, 400": Scenario(
        (200, 400), is_ordinal=True, model={"correlation": "polychoric", "missing": "pairwise"}
    ),
    '`"fission"`: 100, 400': Scenario((100, 400), fit={"method": "fission"}),
    '`"split"`: 200, 400': Scenario((200, 400), fit={"method": "split"}),
}
# The statistics of NetworkComparisonTest (van Borkulo and others), then those of `k` permutations.
REFITTED = """
network <- function(rows) {
  suppressMessages(suppressWarnings(qgraph::EBICglasso(cor(x[rows, ]), length(rows))))
}
gaps <- function(order) {
  a <- network(order[seq_len(n)])
  b <- network(order[-seq_len(n)])
  c(max(abs(a - b)), abs(sum(abs(a)) - sum(abs(b))) / 2)
}
set.seed(seed)
c(gaps(seq_len(nrow(x))), replicate(k, gaps(sample(nrow(x)))))
"""
_PERMUTATIONS_PER_RUN = 2


def _rates(runs, columns):
    row = {
        title: rate(runs[key].mean(), runs[key].sem(), least, most)
        for key, (title, least, most) in columns.items()
    }
    failed = runs.isna().all(axis=1).mean()
    return row | ({"Failed": f"{failed:.1%}"} if failed else {})


def _named(scenario):
    rows = dict.fromkeys(scenario.rows[: len(scenario.sizes)])
    return {"Sizes": ", ".join(map(str, scenario.sizes)), "Rows": ", ".join(rows)}


def _covered(scenario, name=None):
    name = name or " ".join(_named(scenario).values())
    runs = NULL_RUNS[scenario.sizes] if scenario.change == "equal" else RUNS
    return repeated(f"{name} {scenario.change}", coverage, scenario, runs)


def intervals():
    rows = []
    for sizes in SIZES:
        for kinds in ROWS:
            for change in ("equal", "strong edge", "wide"):
                scenario = Scenario(sizes, kinds, change, CHANGES[sizes])
                runs = _covered(scenario)
                tail = {"Worse tail": f"{runs[['low', 'high']].mean().max():.3f}"}
                rows.append(_named(scenario) | {"Change": change} | _rates(runs, COVERAGES) | tail)
    return markdown(pd.DataFrame(rows))


def errors():
    scenarios = [Scenario(sizes, kinds) for sizes in SIZES for kinds in ROWS]
    scenarios.insert(8, Scenario((100, 400), ("Gaussian", "t7")))
    return markdown(pd.DataFrame(_named(s) | _rates(_covered(s), ERRORS) for s in scenarios))


def _errors_of_a_random_split(rows, run):
    labels = np.random.default_rng([SEED, run]).permutation(len(rows)) < 96
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        res = sg.SelectiveGroupModel(rows, labels).fit(seed=run)
    edges = res.edges(adjust="max-t", n_perm=N_PERM)
    found = {"edges": np.mean(edges["pvalue"] > ALPHA), "max-t": edges["pvalue_adj"].min() <= ALPHA}
    return found | rejections(res) | {"holm": edges["pvalue"].min() * len(edges) <= ALPHA}


def brains():
    runs = repeated("brains", _errors_of_a_random_split, sg.datasets.load_aomic().data, RUNS)
    columns = {key: column for key, column in (COVERAGES | ERRORS).items() if key in runs}
    return markdown(pd.DataFrame([_rates(runs, columns)]))


def designs():
    of_intervals, of_errors = [], []
    for name, scenario in DESIGNS.items():
        equal = repeated(f"{name} equal", coverage, scenario, 2 * RUNS)
        wide = _covered(replace(scenario, change="wide"), name)
        of_errors.append({"Design": name} | _rates(equal, ERRORS))
        of_intervals += [
            {"Design": name, "Change": change} | _rates(runs, COVERAGES)
            for change, runs in (("equal", equal), ("wide", wide))
        ]
    return "\n\n".join(markdown(pd.DataFrame(rows)) for rows in (of_intervals, of_errors))


def _detections(scenario, run):
    res = scenario.fitted(run)
    first, second = (np.linalg.inv(cov) for cov in scenario.covs)
    changed = np.unravel_index(np.abs(first - second).argmax(), first.shape)
    x, size = pd.concat(scenario.tables(run).values(), ignore_index=True), scenario.sizes[0]
    refitted = np.array(r.run(REFITTED, x=x, n=size, k=_PERMUTATIONS_PER_RUN, seed=run))
    return rejections(res) | {"selected": res.adjacency.iloc[changed], **dict(enumerate(refitted))}


def power():
    rows = []
    for sizes in SIZES:
        for kind, change in (
            ("Gaussian", "strong edge"),
            ("bfi", "strong edge"),
            ("Gaussian", "new edge"),
            ("Gaussian", "cancelling edge"),
            ("Gaussian", "all weaker"),
        ):
            scenario = Scenario(sizes, (kind, kind), change, CHANGES[sizes])
            runs = repeated(f"power {sizes} {kind} {change}", _detections, scenario, RUNS)
            refitted = runs.filter(regex=r"^\d").to_numpy().reshape(len(runs), -1, 2)
            critical = np.nanquantile(refitted[:, 1:], 1 - ALPHA, axis=(0, 1))
            runs[["M", "S"]] = refitted[:, 0] > critical
            titles = {key: ERRORS[key][0] for key in list(ERRORS)[:4]}
            titles |= {"M": "Refitting: largest edge", "S": "Refitting: strength"}
            titles |= {} if change == "all weaker" else {"selected": "Edge selected"}
            shares = {title: f"{runs[key].fillna(0).mean():.2f}" for key, title in titles.items()}
            rows.append(_named(scenario) | {"Change": change} | shares)
    return markdown(pd.DataFrame(rows))
