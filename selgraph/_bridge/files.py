"""Reads and writes files for R: saved fits, reports and tables of data."""

from typing import Any

import pandas as pd

from selgraph import datasets
from selgraph._api.html_report import HtmlReport
from selgraph._api.loading import load
from selgraph._bridge.case_drop import unpack_case_drop
from selgraph._bridge.figures import unpack_layout
from selgraph._bridge.fits import describe, open_fit
from selgraph._bridge.stability import unpack_stability
from selgraph._bridge.wire import NamedList
from selgraph._bridge.wording import in_r
from selgraph._files import freesurfer, matrix, table
from selgraph.typing import Adjustment, Hypotheses, LongNames, Measure, NodeNames, Weights


def load_fit(path: str) -> dict[str, Any]:
    return describe(load(path))


def save_fit(saved: bytes, path: str) -> None:
    open_fit(saved).save(path)


def write_report(
    saved: bytes,
    *,
    path: str,
    title: str | None,
    alpha: float,
    weights: Weights,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    measures: Measure | list[Measure] | None,
    tests: Hypotheses | None,
    stability: list[dict[str, Any]] | None,
    case_drop: dict[str, Any] | None,
    layout: Any,
    long_names: LongNames | None,
) -> None:
    """Write the HTML report.

    Each item of `stability` holds the arguments of `unpack_stability`, and `case_drop` those of
    `unpack_case_drop`.
    """
    report = HtmlReport(
        results=open_fit(saved),
        alpha=alpha,
        weights=weights,
        adjust=adjust,
        nodes=nodes,
        measures=measures,
        tests=tests,
        stability=[unpack_stability(**packed) for packed in stability or []],
        case_drop=None if case_drop is None else unpack_case_drop(**case_drop),
        layout=unpack_layout(layout),
        long_names=long_names,
        respell=in_r,
    )
    report.write(path, title)


def read_table(path: str, options: NamedList) -> pd.DataFrame:
    return table.read_table(path, **dict(options))


def read_matrix(path: str, options: NamedList) -> pd.DataFrame:
    return matrix.read_matrix(path, **dict(options))


def read_freesurfer(lh: str, rh: str | None, options: NamedList) -> dict[str, Any]:
    """Return the fields of the data set."""
    return vars(freesurfer.read_freesurfer(lh, rh, **dict(options)))


def load_aomic(folder: str | None) -> dict[str, Any]:
    """Return the fields of the data set."""
    return vars(datasets.load_aomic(folder))
