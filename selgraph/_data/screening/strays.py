"""Notes on nodes that look like something else: identifiers, totals or a survey's own records."""

from collections.abc import Iterator

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._data import frames
from selgraph._data.known_names import BOOKKEEPING, BRAIN_TOTAL, LIKELY_IDENTIFIER
from selgraph._data.missing_codes import find_missing_codes
from selgraph._data.screening.final_table import FinalTable

_LEADING_ROWS = 10  # a measurement hardly ever rises through this many
_MAX_RATING_SCALE_LEVELS = 11  # as from 0 to 10
_MAX_ROWS_PER_IDENTIFIER = 10


def check_stray_columns(table: FinalTable) -> Iterator[Note]:
    """The notes on columns that should perhaps not be nodes, or that hold codes for missing."""
    values = table.values
    nodes = table.nodes
    yield from _note_identifiers(values, nodes)

    totals = [node for node in nodes if BRAIN_TOTAL.fullmatch(node)]
    if totals:
        yield warning_note(
            "total-as-node",
            f"Move {quote_list(totals, most=20)} to the covariates, as read_freesurfer does. A "
            "total of many regions, as a node, changes what the other edges mean.",
        )

    records = [node for node in nodes if BOOKKEEPING.fullmatch(node)]
    if records:
        yield warning_note(
            "metadata-as-node",
            f"Leave out {quote_list(records, most=20)}. A survey program's own records should not "
            "be nodes.",
        )

    for _, note in find_missing_codes(values, nodes):
        yield note
    yield from _note_codes_in_covariates(table)


def _note_codes_in_covariates(table: FinalTable) -> Iterator[Note]:
    columns = table.all_columns
    names = [name for name in table.source.covariate_columns if frames.is_numeric(columns[name])]
    if names:
        for _, note in find_missing_codes(frames.to_numbers(columns[names]), names):
            yield note


def _note_identifiers(values: Floats, nodes: list[str]) -> Iterator[Note]:
    """A note for each column that counts the rows, or otherwise seems to identify them."""
    if len(values) < _LEADING_ROWS:
        return
    first_steps = np.diff(values[:_LEADING_ROWS], axis=0)
    starts_rising = ~(first_steps <= 0).any(axis=0)  # a missing value does not speak against it
    counts_up = (first_steps == 1).all(axis=0)
    has_identifier_name = np.array([bool(LIKELY_IDENTIFIER.fullmatch(node)) for node in nodes])
    for position in np.flatnonzero(starts_rising | has_identifier_name):
        node = nodes[position]
        if counts_up[position]:
            finding = "counts up like a row number"
        elif _is_identifier(values[:, position], has_identifier_name[position]):
            finding = "looks like an identifier"
        else:
            continue
        text = (
            f"Leave out {node!r} unless it is a measurement. Column {node!r} {finding}, yet it "
            "is used as a node."
        )
        yield warning_note("identifier-as-node", text)


def _is_identifier(column: Floats, has_identifier_name: bool) -> bool:
    """Whether these are whole numbers that only rise, or that have many values and such a name."""
    observed = column[np.isfinite(column)]
    if not (observed % 1 == 0).all():
        return False
    if len(observed) >= _LEADING_ROWS and (np.diff(observed) > 0).all():
        return True
    n_levels = len(np.unique(observed))
    has_many_levels = n_levels > max(
        len(observed) / _MAX_ROWS_PER_IDENTIFIER, _MAX_RATING_SCALE_LEVELS
    )
    return has_identifier_name and has_many_levels
