"""Writes the tables, figures and saved results of one fit to a folder."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from selgraph._errors import InputError, listing
from selgraph._group_results import SelectiveGroupResults
from selgraph._loading import Results
from selgraph._report import escaping, plots
from selgraph._runtime import optional
from selgraph._storage.archive import replacing

_SAVED = "results.selgraph"


def export(
    results: Results,
    tests: Any,
    folder: Path,
    alpha: float,
    weights: str,
    *,
    adjust: str | None,
    figures: str | None,
    differences: str | None,
    overwrite: bool,
) -> list[str]:
    """Returns the names written. All is computed first, so an error leaves the folder as it was."""
    summary = results.summary(alpha, weights=weights)
    tables = {
        "edges": results.edges(alpha, weights=weights, adjust=adjust),
        "centrality": results.centrality(alpha=alpha, weights=weights, adjust=adjust),
    }
    if tests is not None:
        tables["tests"] = tests.summary_frame(alpha=alpha).reset_index(names="hypothesis")
        tables["tests"].insert(2, "effect_adj", tests.effect_adj)
    if isinstance(results, SelectiveGroupResults):
        tables |= _group_tables(results, alpha, weights, adjust)
    elif differences:
        tables["differences"] = results.differences(differences, alpha, weights=weights)
    texts = {f"{name}.csv": escaping.csv(table) for name, table in tables.items()}
    texts |= {"summary.txt": summary.as_text() + "\n", "summary.tex": summary.as_latex() + "\n"}
    texts["summary.html"] = f'<meta charset="utf-8">\n{summary.as_html()}\n'

    drawings: dict[str, Callable[[], Any]] = {}
    if figures:
        optional("matplotlib", "plot").use("Agg")
        centralities, labels = tables["centrality"], results._plot_labels(alpha, weights, adjust)
        first = centralities[centralities["measure"] == centralities["measure"].iloc[0]]
        drawings = {
            "network": lambda: results.plot_network(alpha, weights=weights, adjust=adjust),
            "edges": lambda: results.plot_edges(alpha, weights=weights, adjust=adjust),
            "centrality": lambda: plots.centrality_intervals(first, labels, None),
        }
        if differences:
            grid_labels = results._plot_labels(alpha, weights, "fdr_bh")
            drawings["differences"] = lambda: plots.difference_grid(
                tables["differences"], grid_labels, None
            )

    names = [*texts, *(f"{name}.{figures}" for name in drawings), _SAVED]
    if not overwrite and (taken := [name for name in names if (folder / name).exists()]):
        raise InputError(f"{folder} already has {listing(taken, most=3)}. Pass --overwrite.")
    drawn = {f"{name}.{figures}": np.ravel(draw())[0].figure for name, draw in drawings.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        with replacing(folder / name) as file:
            file.write(text.encode())
    for name, figure in drawn.items():
        with replacing(folder / name) as file:
            figure.savefig(file, format=figures, dpi=200)
        optional("matplotlib.pyplot", "plot").close(figure)
    results.save(folder / _SAVED)
    return names


def _group_tables(
    results: SelectiveGroupResults, alpha: float, weights: str, adjust: str | None
) -> dict[str, pd.DataFrame]:
    n_perm = results._permuter.usual_count
    own = {label: results[label].edges(alpha, weights=weights, adjust=adjust) for label in results}
    tables = {
        "invariance": results.invariance_test(n_perm).reset_index(names="test"),
        "group_edges": pd.concat(own, names=["group"]).reset_index("group"),
    }
    if results._permuter.has_all_pairs:
        tables["all_pairs"] = results.all_pairs(n_perm)
    return tables
