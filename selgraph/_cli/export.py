"""Writes the report, tables, figures and saved results of one fit to a folder."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from selgraph._api.html_report import HtmlReport
from selgraph._api.results import SelectiveGraphResults
from selgraph._cli.output import name_figure_files, refuse_existing_files, write_files
from selgraph._figures.drawing import Drawing
from selgraph._report import escaping
from selgraph._report.rendering import FitSummary
from selgraph._storage import archive
from selgraph._storage.writing import Content
from selgraph._targets.network import NODE_TERMS
from selgraph.typing import Measure

if TYPE_CHECKING:
    from selgraph._report.contrasts import Contrasts  # slow, so imported on use

_REPORT_FILE = "report.html"
_RESULTS_FILE = "results.selgraph"
_STABILITY_OF_NODES = tuple(f"stability_{measure}" for measure in NODE_TERMS)
# What only some runs write.
_OPTIONAL_TABLES = (
    "pairs", "tests", "stability", "case_drop", "differences", "top_edges", "invariance",
    "group_edges", "all_pairs", *_STABILITY_OF_NODES,
)  # fmt: skip
_FIGURES = (
    "network", "edges", "centrality", "group_centrality", "pairs", "stability", "case_drop",
    "differences", *_STABILITY_OF_NODES,
)  # fmt: skip

# What --differences compares between every two nodes or edges.
_Compared = Measure | Literal["edge"]


def export_fit(
    report: HtmlReport,
    tests: "Contrasts | None",
    folder: Path,
    *,
    top_edges: pd.DataFrame | None,
    figure_format: str | None,
    differences: _Compared | None,
    overwrite: bool,
) -> list[str]:
    """Write the files, and return their names. Without a `figure_format`, no figure is written.

    Everything is computed first, so an error leaves the folder as it was.
    """
    summaries = _render_summaries(report.summary)
    tables = _collect_tables(report, tests, differences)
    if top_edges is not None:
        tables["top_edges"] = top_edges
    drawings = {} if figure_format is None else _collect_drawings(report, differences)

    table_names = [f"{name}.csv" for name in tables]
    figure_names = [f"{name}.{figure_format}" for name in drawings]
    names = [_REPORT_FILE, *table_names, *summaries, *figure_names, _RESULTS_FILE]
    if not overwrite:
        refuse_existing_files(folder, names)

    contents: dict[str, Content] = {name: text.encode() for name, text in summaries.items()}
    for name, table in zip(table_names, tables.values(), strict=True):
        contents[name] = escaping.encode_csv(table)
    contents[_REPORT_FILE] = report.render().encode()
    if figure_format is not None:
        for name, drawing in zip(figure_names, drawings.values(), strict=True):
            contents[name] = drawing.render(figure_format)
    contents[_RESULTS_FILE] = partial(archive.write, fields=report.results._write_fields())

    optional_tables = [f"{name}.csv" for name in _OPTIONAL_TABLES]
    write_files(folder, contents, optional_names=optional_tables + name_figure_files(_FIGURES))
    return names


def _render_summaries(summary: FitSummary) -> dict[str, str]:
    """Return the summary in each of its formats, by the name of the file."""
    return {
        "summary.txt": summary.as_text() + "\n",
        "summary.tex": summary.as_latex() + "\n",
        "summary.html": f'<meta charset="utf-8">\n{summary.as_html()}\n',
    }


def _collect_tables(
    report: HtmlReport, tests: "Contrasts | None", differences: _Compared | None
) -> dict[str, pd.DataFrame]:
    results = report.results
    tables = {"edges": report.edges, "centrality": report.centrality}
    if report.has_pairs:
        tables["pairs"] = report.pairs
    if tests is not None:
        tables["tests"] = _tabulate_tests(tests, report.alpha)
    for section in report.reruns:
        tables[section.name] = section.table
    if report.case_drop is not None:
        dropped = report.case_drop
        tables["case_drop"] = dropped.table.join(dropped.cs, on="measure")
    tables |= results._tabulate_comparison(report.alpha, report.weights, report.adjust)
    if differences is not None and isinstance(results, SelectiveGraphResults):
        tables["differences"] = results.differences(
            differences, report.alpha, weights=report.weights, nodes=report.nodes
        )
    return tables


def _tabulate_tests(tests: "Contrasts", alpha: float) -> pd.DataFrame:
    table = tests.summary_frame(alpha=alpha).reset_index(names="hypothesis")
    after_estimate = 2
    table.insert(after_estimate, "effect_adj", tests.effect_adj)
    return table


def _collect_drawings(report: HtmlReport, differences: _Compared | None) -> dict[str, Drawing]:
    drawings = report.list_drawings()
    if differences is not None:
        drawings["differences"] = report.build_grid(differences)
    return drawings
