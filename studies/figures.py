"""The figure of the default's coverage."""

from matplotlib.figure import Figure

from studies.pages import DOCS

PANELS = {
    "pcor": "All edges",
    "pcor_strongest": "Ten strongest edges",
    "NS_hub": "Strength of the hub",
    "EI_hub": "Expected influence of the hub",
}


def default_coverage(table, bounds):
    figure = Figure((10, 6.5), layout="constrained")
    axes = figure.subplots(1, len(PANELS), sharex=True, sharey=True)
    for ax, (target, title) in zip(axes, PANELS.items(), strict=True):
        rows = table[table["target"] == target]
        labels = rows["population"] + ", n = " + rows["nobs"].astype(str)
        ax.axvline(0.95, color="black", linewidth=0.8)
        ax.axvspan(0.8, bounds(target)[0], color="0.92")
        ax.errorbar(
            rows["coverage"], labels, xerr=2 * rows["coverage_se"], fmt="o", ms=4, color="#0072B2"
        )
        ax.set(xlim=(0.88, 1.003), xticks=[0.9, 0.95, 1], ylim=(len(rows) - 0.4, -0.6))
        ax.set_title(title, fontsize=10)
    figure.supxlabel(
        "Coverage of 95% intervals, ± 2 Monte Carlo errors. Grey is below the target.", fontsize=10
    )
    figure.savefig(DOCS / "figures" / "coverage.png", dpi=100)
    return "![Coverage of edges and hubs in each population](figures/coverage.png)"
