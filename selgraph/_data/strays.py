"""Columns that are nodes, yet look like something else."""

from collections.abc import Iterator

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.types import Floats
from selgraph._data import known_names
from selgraph._data.missing_codes import missing_code_notes

_LEAST_ROWS = 10


def stray_notes(values: Floats, nodes: list[str]) -> Iterator[str]:
    yield from _identifier_notes(values, nodes)
    if totals := list(filter(known_names.BRAIN_TOTAL.fullmatch, nodes)):
        yield (
            f"{quote_list(totals, most=20)} sum up many regions, yet are nodes, which changes what "
            "the other edges mean. read_freesurfer sets them apart, as covariates."
        )
    if fields := list(filter(known_names.BOOKKEEPING.fullmatch, nodes)):
        yield (
            f"{quote_list(fields, most=20)} look like a survey program's own records, yet are "
            "nodes. Leave them out."
        )
    yield from (note for _, note in missing_code_notes(values, nodes))


def _identifier_notes(values: Floats, nodes: list[str]) -> Iterator[str]:
    """Whole numbers that only rise, or that mostly differ and have an identifier's name."""
    if len(values) < _LEAST_ROWS:
        return
    steps = np.diff(values[:_LEAST_ROWS], axis=0)
    is_named = np.array([bool(known_names.LIKELY_IDENTIFIER.fullmatch(node)) for node in nodes])
    for place in np.flatnonzero((steps > 0).all(axis=0) | is_named):
        column = values[np.isfinite(values[:, place]), place]
        has_many = len(np.unique(column)) > max(len(column) / 10, _LEAST_ROWS + 1)
        if (steps[:, place] == 1).all():
            yield f"Column {nodes[place]!r} counts up like a row number, yet it is used as a node."
        elif (column % 1 == 0).all() and (
            (is_named[place] and has_many) or (np.diff(column) > 0).all()
        ):
            yield f"Column {nodes[place]!r} looks like an identifier, yet it is used as a node."
