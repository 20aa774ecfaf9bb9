"""Coverage of what people report."""

from functools import cache

import pandas as pd

from studies import figures
from studies.pages import markdown, marked, rate
from studies.runs import study

DEFAULT, BLEND = {"default": {}}, {"blend": {"offset": "blend"}}
SIZES = {
    "bfi rows": [60, 300, 2400, 5000],
    "AOMIC rows": [226],
    "AOMIC": [60, 226, 5000],
    "t₇": [60, 1000],
    "no edges": [200],
    "star of 10": [500],
    "star of 25": [400],
    "chain": [60, 300],
    "scale-free": [60, 500, 5000],
    "lattice": [60, 500, 5000],
    "cliques": [60, 500, 5000],
    "symptoms": [60, 500, 5000],
}
RUNS = {"AOMIC rows": 400, "AOMIC": 250, "t₇": 500, "chain": 500, "scale-free": 500}
CENTRALITIES = ["NS", "BS", "EI"]
REPORTED = ["pcor", "pcor_strongest", *CENTRALITIES, *(f"{kind}_hub" for kind in CENTRALITIES)]
BARRIER_SIZES = {
    name: sizes for name, sizes in SIZES.items() if name not in ("AOMIC rows", "symptoms")
} | {"bfi rows": [300, 2400], "t₇": [1000]}
NULL_SIZES = {
    "no edges": [60, 200, 5000],
    "bfi items": [100],
    "binary, 50%": [60],
    "binary, 20%": [200],
    "binary, 2%": [1000],
    "log-normal": [300],
}
FURTHER_SIZES = {
    "bfi rows": [60, 2400],
    "t₇": [1000],
    "scale-free": [60, 500],
}
FURTHER_TARGETS = [
    "theta_edges", "theta_strongest", "theta_diagonal", "SNS", "SNS_hub", "BEI", "EI2", "NS_diff",
    "EI_diff",
]  # fmt: skip
PREDICTABILITY_SIZES = {
    "bfi rows": [60, 300, 2400],
    "no edges": [100],
    "star of 25": [400],
    "chain": [60],
    "all 0.8": [100],
    "AOMIC rows": [226],
    "scale-free": [100],
    "lattice": [60, 500],
    "cliques": [60, 500],
    "symptoms": [60, 500],
}
OTHER_SETTINGS = {
    "`l1_ratio=0.5`": {"l1_ratio": 0.5},
    "`randomization=0.2`": {"randomization": 0.2},
    "`randomization=1`": {"randomization": 1.0},
    '`cov_type="nonrobust"`': {"cov_type": "nonrobust"},
    '`cov_type="elliptical"`': {"cov_type": "elliptical"},
    '`cov_type="sandwich"`': {"cov_type": "sandwich"},
    '`"fission"`': {"method": "fission"},
    '`"fission", lam="ebic"`': {"method": "fission", "lam": "ebic"},
    '`"split"`': {"method": "split"},
}
OTHER_SIZES = {"bfi rows": [300], "scale-free": [100]}
OTHER_TARGETS = ["pcor", "pcor_strongest", "NS", "EI", "GEI", "GS"]
HEADINGS = {"pcor": "Edges", "pcor_strongest": "Ten strongest"}
MOST_IN_A_TAIL, MOST_FALSE_FITS, _LONGEST_RATIO = 0.04, 0.065, 1.15


@cache
def _default_runs():
    return pd.concat(
        study(name, sizes, DEFAULT, RUNS.get(name, 800), REPORTED) for name, sizes in SIZES.items()
    )


def _runs(sizes, settings, runs, targets):
    return pd.concat(study(name, sizes[name], settings, runs, targets) for name in sizes)


def default():
    def extras(cell):
        edges = cell.loc["pcor"]
        return worse_tail(edges) | {"Found": f"{edges['discoveries']:.0f}"}

    table = _default_runs()
    return figures.default_coverage(table, bounds) + "\n\n" + coverage_table(table, extras)


def no_edges():
    rows = []
    for _, row in _runs(NULL_SIZES, DEFAULT, 1000, "pcor").iterrows():
        errors = {
            f'`"{adjust}"`': rate(*row[[column, f"{column}_se"]], most=MOST_FALSE_FITS)
            for adjust, column in (("holm", "any_null_holm"), ("fdr_bh", "any_null_fdr_bh"))
        }
        rows.append(_identity(row) | errors)
    return markdown(pd.DataFrame(rows))


def further_targets():
    return coverage_table(_runs(FURTHER_SIZES, DEFAULT, 150, FURTHER_TARGETS))


def predictability():
    def extras(cell):
        nodes = cell.loc["R2"]
        return {
            heading: rate(nodes[tail], nodes[f"{tail}_se"], most=MOST_IN_A_TAIL)
            for heading, tail in (("R2 too low", "too_low"), ("R2 too high", "too_high"))
        }

    targets = ["R2", "R2_hub", "R2_diff", "pcor_diff"]
    return coverage_table(_runs(PREDICTABILITY_SIZES, DEFAULT, 400, targets), extras)


def few_rows():
    short = study("short chain", [20, 60], DEFAULT, 400, ["pcor", "NS", "EI"])
    tight = study("all 0.8", 100, DEFAULT, 400, ["pcor", "NS", "EI", "NS_hub", "EI_hub"])
    return coverage_table(pd.concat([short, tight]))


def whole_graph():
    methods = {name: OTHER_SETTINGS[name] for name in ('`"fission"`', '`"split"`')}
    sizes = {"bfi rows": [300, 2400], "scale-free": [100]}
    return coverage_table(_runs(sizes, methods, 600, ["GEI", "GS"]))


def other_settings():
    def extras(cell):
        edges = cell.loc["pcor"]
        return {"Length": f"{edges['length']:.2f}", "Found": f"{edges['discoveries']:.0f}"}

    return coverage_table(_runs(OTHER_SIZES, OTHER_SETTINGS, 120, OTHER_TARGETS), extras)


def barrier():
    """The coverage of "blend", and what the default pays for doing better."""
    ours = _default_runs().set_index(["population", "nobs", "target"]).sort_index()

    def extras(cell):
        edges = cell.loc["pcor"]
        exact = ours.loc[edges["population"], edges["nobs"]]
        columns = {}
        for target in ("pcor", "NS", "EI"):
            ratio = exact["length"][target] / cell["length"][target]
            text = marked(f"{ratio:.2f}", ratio > _LONGEST_RATIO)
            columns[f"Length: {HEADINGS.get(target, target)}"] = text
        if edges["discoveries"]:
            columns["Found"] = f"{exact['discoveries']['pcor'] / edges['discoveries']:.2f}"
        return columns

    table = _runs(BARRIER_SIZES, BLEND, 100, ["pcor", "pcor_strongest", "NS", "EI", "NS_hub"])
    return coverage_table(table, extras, shown=["pcor_strongest", "NS_hub"])


def bounds(target):
    if target in ("pcor", "theta_edges"):
        return 0.935, 0.965
    return 0.93 if target.endswith("_strongest") else 0.92, 1


def worse_tail(edges):
    tail = max(("too_low", "too_high"), key=edges.get)
    return {"Worse tail": rate(edges[tail], edges[f"{tail}_se"], most=MOST_IN_A_TAIL)}


def _identity(row):
    return {"Population": row["population"], "n": row["nobs"]}


def coverage_table(table, extras=lambda cell: {}, shown=None):
    """One row for each population, size and setting, with misses in bold."""
    rows, settings = [], table["setting"].nunique()
    for _, population in table.groupby("population", sort=False):
        for _, cell in population.groupby("nobs"):
            for setting, part in cell.groupby("setting", sort=False):
                row = _identity(part.iloc[0]) | ({"Setting": setting} if settings > 1 else {})
                part = part.set_index("target")
                for target in shown or part.index:
                    found = part.loc[target, ["coverage", "coverage_se"]]
                    row[HEADINGS.get(target, target)] = rate(*found, *bounds(target))
                if failed := part["failed"].max():
                    row["Failed runs"] = str(failed)
                rows.append((row, extras(part)))
    return markdown(pd.concat(map(pd.DataFrame, zip(*rows, strict=True)), axis=1))
