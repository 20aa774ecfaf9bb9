"""Writes the report, tables, figures and saved results of one fit to a folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from selgraph._api.html_report import HtmlReport
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError, quote_list
from selgraph._report import escaping
from selgraph._storage.archive import replacing

_SAVED, _REPORT = "results.selgraph", "report.html"


def export(
    page: HtmlReport,
    tests: Any,
    folder: Path,
    *,
    figures: str | None,
    differences: str | None,
    overwrite: bool,
) -> list[str]:
    """Returns the names written. All is computed first, so an error leaves the folder as it was."""
    summary, drawings = page.summary, page.list_drawings() if figures else {}
    tables = _tables(page, tests, differences)
    texts = {f"{name}.csv": escaping.to_csv(table) for name, table in tables.items()}
    texts |= {"summary.txt": summary.as_text() + "\n", "summary.tex": summary.as_latex() + "\n"}
    texts["summary.html"] = f'<meta charset="utf-8">\n{summary.as_html()}\n'
    if figures and differences:
        drawings["differences"] = page.build_grid(differences)

    names = [_REPORT, *texts, *(f"{name}.{figures}" for name in drawings), _SAVED]
    require_free(folder, names, overwrite)
    files = {name: text.encode() for name, text in (texts | {_REPORT: page.render()}).items()}
    files |= {
        f"{name}.{figures}": drawing.render(str(figures)) for name, drawing in drawings.items()
    }
    write_files(folder, files)
    page.results.save(folder / _SAVED)
    return names


def require_free(folder: Path, names: list[str], overwrite: bool) -> None:
    if not overwrite and (taken := [name for name in names if (folder / name).exists()]):
        raise InputError(f"{folder} already has {quote_list(taken, most=3)}. Pass --overwrite.")


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        with replacing(folder / name) as file:
            file.write(content)


def _tables(page: HtmlReport, tests: Any, differences: Any) -> dict[str, pd.DataFrame]:
    results, tables = page.results, {"edges": page.edges, "centrality": page.centrality}
    if tests is not None:
        tables["tests"] = tests.summary_frame(alpha=page.alpha).reset_index(names="hypothesis")
        tables["tests"].insert(2, "effect_adj", tests.effect_adj)
    if page.stability is not None:
        tables["stability"] = page.stability
    tables |= results._tabulate_comparison(page.alpha, page.weights, page.adjust)
    if isinstance(results, SelectiveGraphResults) and differences:
        tables["differences"] = results.differences(
            differences, page.alpha, weights=page.weights, nodes=page.nodes
        )
    return tables
