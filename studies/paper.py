"""The simulations of Guglielmini, Claeskens and Panigrahi (arXiv 2503.24311), rerun."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, ScalarFormatter

from studies.pages import DOCS, markdown, marked
from studies.runs import study

SIGMAS = (0.5, 0.63, 0.79, 0.99, 1.25)
TARGETS = ["theta", "pcor", "NS", "NS_diff", "BS", "BS_diff"]
COMPARATORS: dict[str, dict[str, Any]] = {
    **{
        f"split {share:.0%}": {"method": "split", "split": share, "cov_type": "nonrobust"}
        for share in (0.1, 0.5, 0.9)
    },
    "polyhedral": {"method": "polyhedral"},
    "naive": {"method": "naive"},
}
SMLE = {f"SMLE {sigma}": {"randomization": sigma, "offset": "paper"} for sigma in SIGMAS}
FISSION = {"fission 0.5": {"method": "fission", "cov_type": "nonrobust"}}
# The published coverage in thousandths, in the order of COMPARATORS, SMLE and TARGETS.
PUBLISHED_LASSO = [
    (954, 930, 934, 970, 936, 974),
    (958, 919, 932, 962, 929, 967),
    (992, 769, 765, 836, 774, 841),
    (962,),
    (677, 688, 451, 800, 591, 812),
    (980, 974, 959, 989, 959, 992),
    (972, 957, 966, 980, 961, 985),
    (960, 939, 953, 971, 950, 975),
    (949, 923, 932, 956, 934, 967),
    (936, 909, 915, 954, 921, 962),
]
PUBLISHED_ELASTIC_NET = [
    (953, 930, 934, 970, 936, 974),
    (958, 919, 932, 962, 929, 967),
    (992, 766, 763, 835, 772, 841),
    (960,),
    (685, 694, 459, 806, 597, 816),
    (918, 940, 967, 985, 965, 988),
    (928, 932, 951, 971, 949, 977),
    (937, 933, 946, 966, 947, 977),
    (943, 934, 947, 963, 945, 973),
    (944, 930, 942, 964, 942, 972),
]
COLOURS = ("#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#D55E00", "#0072B2", "#000000")
MARKERS = "v^>sxoD"
TRADE_OFF = [("theta", "recall"), ("theta", "length"), ("pcor", "length")]


def lasso() -> str:
    return _published_table(1.0, PUBLISHED_LASSO, "lasso")


def elastic_net() -> str:
    return _published_table(0.5, PUBLISHED_ELASTIC_NET, "elastic-net")


def _published_table(l1_ratio: float, published: list[tuple[int, ...]], name: str) -> str:
    settings = {
        label: options | {"l1_ratio": l1_ratio}
        for label, options in (COMPARATORS | SMLE | FISSION).items()
    }
    table, rows = study("islands", 60, settings, 500, TARGETS), []
    for label, theirs in zip(settings, [*published, ()], strict=True):
        cell = table[table["setting"] == label].set_index("target")
        row = {"Method": label} | {key: f"{value:.3f}" for key, value in cell["coverage"].items()}
        for target, thousandths in zip(TARGETS, theirs, strict=False):
            is_far = abs(cell["coverage"][target] - thousandths / 1000) > 0.03
            ours = marked(row[target], is_far)
            row[target] = f"{ours} / {thousandths / 1000:.3f}"
        row["MC error"] = f"{cell['coverage_se'].max():.3f}"
        rows.append(row | _shortfall(cell.loc["pcor" if "pcor" in cell.index else "theta"]))
    is_smle = table["setting"].isin(SMLE)
    sigmas = table[is_smle]["setting"].map(dict(zip(SMLE, SIGMAS, strict=True)))
    # The other methods do not depend on σ, so they are flat lines.
    lines = [table[table["setting"].isin(COMPARATORS)].assign(x=sigma) for sigma in SIGMAS[::4]]
    curves = pd.concat([*lines, table[is_smle].assign(x=sigmas, setting="SMLE")])
    panels = [*TRADE_OFF, *((target, "coverage") for target in TARGETS[:3])]
    return markdown(pd.DataFrame(rows)) + "\n\n" + _figure(curves, panels, "σ", f"{name}-sigma")


def _shortfall(result: pd.Series) -> dict[str, Any]:
    """What the coverage of one target leaves out."""
    undefined = result["undefined"] / (result["undefined"] + result["intervals"])
    return {"Undefined": f"{100 * undefined:.2g}%" if undefined else 0, "Failed": result["failed"]}


def against_rows() -> str:
    settings = COMPARATORS | {"SMLE 0.5": SMLE["SMLE 0.5"]} | FISSION
    table = study("islands", [60, 120, 250, 500, 1000], settings, 200, TARGETS)
    panels = [*((target, "coverage") for target in TARGETS), *TRADE_OFF]
    figure = _figure(table.assign(x=table["nobs"]), panels, "n", "lasso-rows")
    failed = table.groupby(["setting", "nobs"])["failed"].max()
    counts = [f"{count} of {name} at n = {n}" for (name, n), count in failed[failed > 0].items()]
    return f"{figure}\n\nFailed runs: {'; '.join(counts) or 'none'}."


def _figure(table: pd.DataFrame, panels: list[tuple[str, str]], axis: str, name: str) -> str:
    figure = Figure((10, 0.95 * len(panels) + 0.4), layout="constrained")
    axes = figure.subplots(len(panels) // 3, 3).ravel()
    for ax, (target, measure) in zip(axes, panels, strict=True):
        groups = table.groupby("setting", sort=False)
        for (label, rows), colour, marker in zip(groups, COLOURS, MARKERS, strict=False):
            rows = rows[rows["target"] == target]
            ax.plot(rows["x"], rows[measure], color=colour, marker=marker, ms=4, lw=1, label=label)
        if measure == "coverage":
            ax.axhline(0.95, color="grey", linestyle=":")
        title = {"recall": "Recall", "length": f"Median length: {target}"}
        ax.set(title=title.get(measure, f"Coverage: {target}"), xlabel=axis)
        if measure == "length":
            ax.set_yscale("log")
            ax.yaxis.set(
                major_locator=LogLocator(subs=(1, 1.5, 2, 3, 5, 7)),
                major_formatter=ScalarFormatter(),
            )
            ax.set_yticks([], minor=True)
        if axis == "n":
            ax.set_xscale("log")
            ax.set_xticks(sizes := table["x"].unique(), map(str, sizes))
            ax.set_xticks([], minor=True)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    figure.savefig(DOCS / "figures" / f"{name}.png", dpi=100)
    return f"![Coverage, recall and interval length against {axis}](figures/{name}.png)"
