"""Coverage under the sampling designs: time series, panels and surveys."""

from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from studies import design_scores as scores
from studies import inputs, processes
from studies.design_scores import IGNORED, Setting, measure
from studies.pages import markdown, rate
from studies.processes import Cohort, Recording, ar, filtered, slow_and_fast
from studies.surveys import Districts, ExtremeAnswerers, SimulatedSurvey

RUNS = 300
FEWER_RUNS = 200
WARNING_RUNS = 500
SPEARMAN = {"correlation": "spearman"}
POLYCHORIC = {"correlation": "polychoric"}
PAIRWISE = {"missing": "pairwise"}
FIML = {"missing": "fiml"}


def _series(network="20 nodes", **recording):
    return Setting(Recording(**recording), network)


def _panel(
    n_persons, network="20 nodes", likeness=np.inf, length_spread=0.0, scale_spread=0.0, **recording
):
    cohort = Cohort(
        recording=Recording(**recording),
        n_persons=n_persons,
        likeness=likeness,
        length_spread=length_spread,
        scale_spread=scale_spread,
    )
    return Setting(cohort, network)


def _survey(n_strata, units_per_stratum, unit_size, network="20 nodes", **others):
    survey = SimulatedSurvey(
        n_strata=n_strata, units_per_stratum=units_per_stratum, unit_size=unit_size, **others
    )
    return Setting(survey, network)


# A star marks the settings that no rule was tuned on.
SERIES = {
    "AR(0.3 to 0.8), 150": _series(process=ar(0.3, 0.8), length=150),
    "AR(0.3 to 0.8), 1,200": _series(process=ar(0.3, 0.8), length=1200),
    "filtered, every 2 s, 150": _series(process=filtered(2), length=150),
    "filtered, every 0.72 s, 1,200": _series(process=filtered(0.72), length=1200),
    "bursts of variance, 300": _series(process=processes.bursts, length=300),
    "swinging edges, 600": _series(process=processes.swinging, length=600),
    "diary, 60": _series("6 nodes", length=60, is_diary=True),
    "24 confounds, 300": _series(process=filtered(2), length=300, n_confounds=24),
    "`lags=1`, 200": _series("12 nodes", length=200, lags=1),
    "polychoric, 500": _series("12 nodes", length=500, options=POLYCHORIC),
    "independent rows, 200 *": _series("3 factors", process=ar(0.0), length=200),
    "long memory, 600 *": _series("bfi", process=processes.long_memory, length=600),
    "heavy tails, 400 *": _series("3 factors", process=processes.heavy_tails, length=400),
    "travelling waves, 300 *": _series("chain", process=processes.travelling, length=300),
    "3 scans of 150, 6 confounds, 15% scrubbed *": _series(
        "bfi", process=filtered(2), length=150, n_scans=3, n_confounds=6, share_scrubbed=0.15
    ),
    "diary, `lags=1`, 150 *": _series("chain", length=150, is_diary=True, lags=1),
    "`lags=1`, 70 *": _series(length=70, lags=1),
    "`lags=2`, 3 confounds, 200 *": _series("12 nodes", length=200, lags=2, n_confounds=3),
    "Spearman, 300 *": _series("chain", length=300, options=SPEARMAN),
    "15% missing, pairwise, 400 *": _series(
        "12 nodes", length=400, share_missing=0.15, options=PAIRWISE
    ),
    "15% missing, FIML, 300 *": _series("chain", length=300, share_missing=0.15, options=FIML),
}
PANELS = {
    "20 x 100, unlike": _panel(20, length=100, likeness=100),
    "10 x 100, unlike": _panel(10, "12 nodes", length=100, likeness=50),
    "50 x 30": _panel(50, length=30),
    "200 x 30": _panel(200, length=30),
    "200 x 10": _panel(200, length=10),
    "100 x 30, `lags=1`": _panel(100, "12 nodes", length=30, lags=1),
    "100 x 30, Spearman": _panel(100, "12 nodes", length=30, options=SPEARMAN),
    "60 x 30, polychoric": _panel(60, "6 nodes", length=30, options=POLYCHORIC),
    "30 x 60, unequal scales": _panel(30, "chain", length=60, scale_spread=0.7),
    "25 x 110, 36 confounds *": _panel(
        25, "chain", process=ar(0.3, 0.7), length=110, n_confounds=36
    ),
    "40 x 80, `lags=1`, 3 confounds *": _panel(40, "chain", length=80, lags=1, n_confounds=3),
    "200 x 10, AR(0.2 to 0.7) *": _panel(200, "chain", process=ar(0.2, 0.7), length=10),
    "200 x 30, AR(0.2 to 0.7) *": _panel(200, "chain", process=ar(0.2, 0.7), length=30),
    "200 x 10, slow and fast nodes *": _panel(200, "chain", process=slow_and_fast, length=10),
    "200 x 20, slow and fast nodes *": _panel(200, "chain", process=slow_and_fast, length=20),
    "200 x 30, slow and fast nodes *": _panel(200, "chain", process=slow_and_fast, length=30),
    "200 x 60, slow and fast nodes *": _panel(200, "chain", process=slow_and_fast, length=60),
    "50 x 30, slow and fast nodes *": _panel(50, "chain", process=slow_and_fast, length=30),
    "50 x 60, slow and fast nodes *": _panel(50, "chain", process=slow_and_fast, length=60),
    "50 x 10, slow and fast nodes *": _panel(50, "chain", process=slow_and_fast, length=10),
    "5 x 200, unlike *": _panel(5, "chain", length=200, likeness=30),
    "200 x 10, polychoric": _panel(200, "6 nodes", length=10, options=POLYCHORIC),
    "80 x about 40, unequal, unlike *": _panel(
        80, "bfi", length=40, length_spread=0.7, likeness=40
    ),
    "30 x 2 scans of 120, 6 confounds *": _panel(
        30, "3 factors", likeness=60, process=filtered(2), length=120, n_scans=2, n_confounds=6
    ),
    "60 diaries of 50, 10% missing *": _panel(
        60, "chain", likeness=40, length=50, is_diary=True, share_missing=0.1, options=PAIRWISE
    ),
    "40 x 60, polychoric, 10% missing *": _panel(
        40, "6 nodes", length=60, share_missing=0.1, options=POLYCHORIC | PAIRWISE
    ),
}
SURVEYS = {
    "15 strata x 2 units x 60, unlike": _survey(15, 2, 60, likeness=200),
    "600 rows, weights only": _survey(1, 600, 1, weight_spread=0.6),
    "600 bfi rows, by neuroticism": Setting(ExtremeAnswerers(600), None),
    "80 school districts": Setting(Districts(80), None),
    "40 strata x 2 units x 20 *": _survey(40, 2, 20, "bfi", icc=0.2),
    "25 units x 40 *": _survey(1, 25, 40, "3 factors", icc=0.05, likeness=100),
    "4 strata x 2 units x 100 *": _survey(4, 2, 100, "chain", likeness=100),
    "30% subgroup of 25 x 4 x 20 *": _survey(25, 4, 20, "chain", share_in_subgroup=0.3),
    "30 x 3 x 10, Spearman *": _survey(30, 3, 10, "chain", options=SPEARMAN),
    "30 x 3 x 10, polychoric, 10% missing *": _survey(
        30, 3, 10, "6 nodes", share_missing=0.1, options=POLYCHORIC | PAIRWISE
    ),
    "30 x 3 x 10, 15% missing, FIML *": _survey(
        30, 3, 10, "chain", share_missing=0.15, options=FIML
    ),
}
OTHER_METHODS = {
    "series": SERIES["filtered, every 0.72 s, 1,200"],
    "series, bursts": SERIES["bursts of variance, 300"],
    "panel": PANELS["80 x about 40, unequal, unlike *"],
    "survey": SURVEYS["30% subgroup of 25 x 4 x 20 *"],
    "survey, bfi rows": SURVEYS["600 bfi rows, by neuroticism"],
}
STRANGERS = [
    (("nitime", "young"), 250),
    (("young", "brain"), 500),
    (("brain", "brainHCP"), 1200),
    (("nitime", "brainHCP"), 200),
]
_COMPARED_BY_ALL_METHODS = ("30 and 90 diaries", "500 and 500 weighted rows")
_EDGE_BOUNDS = (0.935, 0.965)
_NO_RATE = (np.nan, np.nan)


def _format_coverage(found, method, headings):
    columns = {}
    for name, heading in headings.items():
        bounds = _EDGE_BOUNDS if name == "edges" else (0.92, 1)
        columns[heading] = rate(*found.get(f"{method} {name}", _NO_RATE), *bounds)
    return columns


def _tabulate(settings, kind):
    of_default = {"edges": "Default: edges", "strongest": "strongest", "NS": "NS", "EI": "EI"}
    of_edgewise = {"edges": "Edgewise: edges", "strongest": "strongest ", "NS": "NS ", "EI": "EI "}
    rows = []
    for label, setting in settings.items():
        score = partial(scores.score_methods, setting, [IGNORED, "smle", "edgewise"])
        found = measure(f"{kind} {label}", score, RUNS)
        row = {"Data": label, "Nodes": len(setting.cov), "Effective n": f"{found['nobs'][0]:,.0f}"}
        row["Ignored"] = f"{found[f'{IGNORED} edges'][0]:.2f}"
        row |= _format_coverage(found, "smle", of_default)
        row |= _format_coverage(found, "edgewise", of_edgewise)
        share_failed = max(found[f"{method} failed"][0] for method in ("smle", "edgewise"))
        n_failed = found["failed"] + round(share_failed * (RUNS - found["failed"]))
        if isinstance(setting.source, Cohort):
            row["`short-panel`"] = f"{found['short'][0]:.2f}"
        rows.append(row | ({"Refused": str(n_failed)} if n_failed else {}))
    return markdown(pd.DataFrame(rows))


def series():
    return _tabulate(SERIES, "series")


def panels():
    return _tabulate(PANELS, "panel")


def surveys():
    return _tabulate(SURVEYS, "survey")


def other_methods():
    headings = {"edges": "Edges", "strongest": "Ten strongest", "NS": "NS", "EI": "EI", "R2": "R²"}
    headings |= {"GS": "GS", "GEI": "GEI"}
    methods = ["smle", "edgewise", "fission", "split"]
    rows = []
    for label, setting in OTHER_METHODS.items():
        score = partial(scores.score_methods, setting, methods)
        found = measure(f"methods {label}", score, FEWER_RUNS)
        for method in methods:
            rows.append(
                {"Data": label, "Method": method} | _format_coverage(found, method, headings)
            )
    return markdown(pd.DataFrame(rows))


def families():
    headings = {
        "all edges": "All edges",
        "all EI": "All EI",
        "top": "`top=10`",
        "joint": "Joint test of 5 edges",
    }
    rows = []
    for label in ("series", "panel", "survey"):
        for method in ("smle", "edgewise"):
            score = partial(scores.score_families, OTHER_METHODS[label], method)
            found = measure(f"families {label} {method}", score, FEWER_RUNS)
            rates = {heading: rate(*found[name], least=0.92) for name, heading in headings.items()}
            rows.append({"Data": label, "Method": method} | rates)
    return markdown(pd.DataFrame(rows))


def strangers():
    rows = []
    for names, length in STRANGERS:
        score = partial(scores.score_strangers, names, length)
        found = measure(f"strangers {names} {length}", score, RUNS)
        row = {"Scans": " and ".join(names), "Volumes": f"{length:,}"}
        row["Effective n"] = f"{found['nobs'][0]:.0f}"
        row["Warned"] = f"{found['warned'][0]:.2f}"
        row["Ignored: coverage"] = f"{found[f'{IGNORED} edges'][0]:.2f}"
        row["false edge"] = f"{found[f'{IGNORED} holm'][0]:.2f}"
        row["Default: coverage"] = rate(*found["smle edges"], *_EDGE_BOUNDS)
        row["false edge "] = rate(*found["smle holm"], most=0.08)
        row["Edgewise: coverage"] = rate(*found["edgewise edges"], *_EDGE_BOUNDS)
        row["false edge  "] = rate(*found["edgewise holm"], most=0.08)
        rows.append(row)
    return markdown(pd.DataFrame(rows))


def _compare(setting, choose_groups):
    """Return a function that draws a model of the groups which `choose_groups` finds in a table."""

    def draw_model(cov, rng):
        table = setting.source.draw_table(cov, rng)
        return setting.source.model_table(table, len(cov), groups=choose_groups(table).to_numpy())

    return draw_model, setting.cov


def _list_comparisons():
    scans = _panel(40, "12 nodes", likeness=60, process=filtered(2), length=150)
    diaries = _panel(120, "chain", likeness=40, length=40, length_spread=0.5)
    conditions = _panel(30, "12 nodes", likeness=60, length=120)
    few_units = _survey(15, 2, 60, "12 nodes", likeness=200)
    many_units = _survey(30, 3, 15, "chain")
    rows_only = _survey(1, 1000, 1, "12 nodes", weight_spread=0.6)
    ranked = _panel(60, "6 nodes", length=30, share_missing=0.1, options=SPEARMAN | PAIRWISE)
    ordinal = _survey(30, 3, 10, "6 nodes", options=POLYCHORIC)
    return {
        "30 and 30 persons, Spearman": _compare(ranked, lambda rows: rows["person"] < 30),
        "20 and 20 persons, a scan each": _compare(scans, lambda rows: rows["person"] < 20),
        "30 and 90 diaries": _compare(diaries, lambda rows: rows["person"] < 30),
        "30 persons in two conditions": _compare(conditions, lambda rows: rows["time"] < 60),
        "halves of each unit, 15 x 2 x 60": _compare(few_units, _alternate),
        "10 and 20 strata of 3 x 15": _compare(many_units, lambda rows: rows["stratum"] < 10),
        "500 and 500 weighted rows": _compare(rows_only, _alternate),
        "halves of each unit, polychoric": _compare(ordinal, _alternate),
    }


def _alternate(rows):
    return pd.Series(np.arange(len(rows)) % 2)


def groups():
    coverages = {"edges": "Differences", "strongest": "strongest", "own": "Own edges", "EI": "EI"}
    errors = {
        "holm": "False: Holm",
        "max_edge": "`max_edge`",
        "all_edges": "`all_edges`",
        "global_strength": "`global_strength`",
    }
    rows = []
    for label, (draw_model, cov) in _list_comparisons().items():
        further_methods = ["fission", "split"] if label in _COMPARED_BY_ALL_METHODS else []
        for method in ["smle", "edgewise", *further_methods]:
            score = partial(scores.score_groups, draw_model, cov, method)
            found = measure(f"groups {label} {method}", score, FEWER_RUNS)
            row = {"Groups": label, "Method": method}
            row |= {heading: rate(*found[name], least=0.92) for name, heading in coverages.items()}
            row |= {heading: rate(*found[name], most=0.08) for name, heading in errors.items()}
            rows.append(row)
    return markdown(pd.DataFrame(rows))


def _subsample(table, nobs, sort_by=None):
    def draw(rng):
        rows = table[rng.choice(len(table), nobs, replace=False)]
        return rows if sort_by is None else rows[np.argsort(sort_by(rows), kind="stable")]

    return draw


def warning():
    """How often `serial-dependence` is given to independent rows."""
    populations = {
        "bfi": inputs.bfi().to_numpy(),
        "5 items of bfi": inputs.bfi().filter(like="E").to_numpy(),
        "AOMIC": sg.datasets.load_aomic().data.to_numpy(),
        "PTSD": inputs.ptsd().to_numpy(),
        "30 stocks, shuffled": inputs.stock_returns().to_numpy()[:, :30],
    }
    orders = {
        "As drawn": None,
        "By one column": lambda rows: rows[:, 0],
        "By the total": lambda rows: rows.sum(axis=1),
        "By half of the items": lambda rows: rows[:, ::2].sum(axis=1),
        "In two groups": lambda rows: rows.sum(axis=1) > np.median(rows.sum(axis=1)),
    }
    rows = []
    for name, table in populations.items():
        for nobs in [size for size in (50, 200, 1000) if size <= len(table)]:
            row = {"Population": name, "n": f"{nobs:,}"}
            for order, sort_by in orders.items():
                score = partial(scores.score_warning, _subsample(table, nobs, sort_by))
                found = measure(f"warning {name} {nobs} {order}", score, WARNING_RUNS)
                row[order] = rate(*found["warned"], most=0.02)
            rows.append(row)
    return markdown(pd.DataFrame(rows))
