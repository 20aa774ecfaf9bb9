"""Coverage on realistic populations."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from selgraph import datasets, simulate
from studies import inputs
from studies.pages import markdown

SEED = 2026
BLEND, TAPER, FISSION = (
    {"default": {}},
    {"taper": {"offset": "taper"}},
    {"fission": {"method": "fission"}},
)
ROBUST = {
    f"{method}, {cov_type}": {"method": method, "cov_type": cov_type}
    for method in ("smle", "fission")
    for cov_type in ("nonrobust", "elliptical", "sandwich")
} | {"taper, elliptical": {"offset": "taper", "cov_type": "elliptical"}}
DIFFERENCES = [f"{name}_diff" for name in ("NS", "BS", "EI", "BEI")]
FEW_TARGETS = ["theta", "pcor", "NS", "BS", "EI", "NS_diff"]


def study(truth: Any, nobs: Any, settings: Any, runs: int, targets: Any = None) -> pd.DataFrame:
    checkpoint = Path(__file__).parent / "checkpoints" / "runs.jsonl"
    return simulate.coverage_study(
        truth,
        nobs,
        settings,
        runs=runs,
        targets=targets,
        seed=SEED,
        n_jobs=-1,
        checkpoint=checkpoint,
    )


def _correlations(data: pd.DataFrame, communities: Any) -> simulate.Truth:
    return simulate.from_correlation(data.corr(), communities=communities)


def _populations() -> dict[str, Any]:
    bfi, aomic = inputs.bfi(), datasets.load_aomic()
    return {
        "islands": simulate.islands,
        "bfi": _correlations(bfi, [item[0] for item in bfi]),
        "AOMIC": _correlations(aomic.data, aomic.lobes),
    }


def grid() -> str:
    sizes, populations, parts = [60, 250, 1000, 5000], _populations(), []
    # A run has one interval for a whole-graph sum, so fission needs more runs.
    for settings, runs in ((BLEND, 300), (TAPER, 300), (FISSION, 750)):
        tables = {name: study(truth, sizes, settings, runs) for name, truth in populations.items()}
        parts += [f"**{next(iter(settings)).capitalize()}**, {runs} runs a row:", _table(tables)]
    return "\n\n".join(parts)


def _non_gaussian() -> dict[str, simulate.Truth]:
    bfi = inputs.bfi()
    scales = [item[0] for item in bfi]
    return {
        "t₇": _correlations(bfi, scales).heavy_tailed(7),
        "resampled": simulate.from_rows(bfi, communities=scales),
    }


def tails() -> str:
    sizes, populations = [250, 1000, 5000], _non_gaussian().items()
    return _table(
        {name: study(truth, sizes, ROBUST, 150, FEW_TARGETS) for name, truth in populations}
    )


def held_out() -> str:
    """Populations, sizes and a σ that played no part in choosing the rule "taper"."""
    stocks, cortex = inputs.stock_returns().iloc[:, :40], datasets.simulate_cortex(500)
    halves = ["a", "b"] * 20
    populations = {
        "scale-free": lambda seed: simulate.scale_free(40, 2, communities=halves, seed=seed),
        "40 stocks": _correlations(stocks, halves),
        "simulated cortex": _correlations(cortex.data, cortex.lobes),
    }
    wide = {
        f"{name}, σ = 0.8": options | {"randomization": 0.8}
        for name, options in (BLEND | TAPER).items()
    }
    tables = {
        name: study(
            truth,
            [120, 3000],
            BLEND | TAPER | (wide if name == "40 stocks" else {}),
            150,
            FEW_TARGETS,
        )
        for name, truth in populations.items()
    }
    return _table(tables)


def other_settings() -> str:
    settings = {
        "σ = 0.2": {"randomization": 0.2},
        "σ = 1": {"randomization": 1.0},
        "l1_ratio = 0.5": {"l1_ratio": 0.5},
        "fission, σ = 1": {"method": "fission", "randomization": 1.0},
        "fission, EBIC": {"method": "fission", "lam": "ebic"},
        "split": {"method": "split"},
        "polyhedral": {"method": "polyhedral"},
        "naive, EBIC": {"method": "naive", "lam": "ebic"},
    }
    populations, targets = _populations(), [*FEW_TARGETS, "EI2"]
    del populations["AOMIC"]
    return _table(
        {
            name: study(truth, [100, 1000], settings, 100, targets)
            for name, truth in populations.items()
        }
    )


def strong_correlation() -> str:
    lags = np.abs(np.subtract.outer(np.arange(20), np.arange(20)))
    populations = {"all 0.8": np.where(lags, 0.8, 1), "chain, 0.9": 0.9**lags}
    settings, targets = BLEND | TAPER | FISSION, ["pcor", "NS", "EI"]
    return _table(
        {
            name: study(simulate.from_correlation(corr), [100, 1000], settings, 150, targets)
            for name, corr in populations.items()
        }
    )


def diagonal() -> str:
    settings = BLEND | FISSION | {"polyhedral": {"method": "polyhedral"}}
    targets, populations = ["theta_edges", "theta_diagonal"], _populations()
    tables = {
        name: study(populations[name], [60, 250], settings, 100, targets)
        for name in ("islands", "AOMIC")
    }
    return _table(tables | {"t₇": study(_non_gaussian()["t₇"], 1000, ROBUST, 100, targets)})


def _table(studies: dict[str, pd.DataFrame]) -> str:
    """One row a cell, with misses in bold."""
    rows = []
    for population, table in studies.items():
        for (nobs, setting), cell in table.groupby(["nobs", "setting"], sort=False):
            cell = cell.set_index("target")
            coverage, edges = (
                cell["coverage"],
                cell.loc["pcor" if "pcor" in cell.index else cell.index[0]],
            )
            row = {"Truth": population, "n": nobs, "Setting": setting}
            for target in coverage.index.difference(DIFFERENCES, sort=False):
                limits = (0.94, 0.98) if target.startswith(("theta", "pcor")) else (0.92, 1)
                row[target] = _marked(coverage[target], *limits)
            if len(differences := coverage.index.intersection(DIFFERENCES)):
                row["Diff."] = _marked(coverage[differences].min(), 0.92, 1)
            row["Null"] = _marked(edges["null_rejection"], 0, 0.06)
            row["Length"] = f"{edges['length']:.2f}"
            row["MC error"] = _marked(cell["coverage_se"].max(), 0, 1)
            rows.append(row | shortfall(edges))
    frame = pd.DataFrame(rows).sort_values("n", kind="stable")
    frame = pd.concat(frame[frame["Truth"] == population] for population in studies)
    return markdown(frame if frame["Setting"].nunique() > 1 else frame.drop(columns="Setting"))


def shortfall(result: pd.Series) -> dict[str, Any]:
    """What the coverage of one target leaves out."""
    undefined = result["undefined"] / (result["undefined"] + result["intervals"])
    return {"Undefined": f"{100 * undefined:.2g}%" if undefined else 0, "Failed": result["failed"]}


def _marked(value: float, least: float, most: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.3f}" if least <= value <= most else f"**{value:.3f}**"
