"""Notes on nodes whose categories have no order, or have an answer with no place in it.

Labels are the surest sign, and the file's own declaration is next. The values speak for the nodes
that are left.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._data import frames
from selgraph._data.labels import as_text
from selgraph._data.missing_codes import find_missing_codes
from selgraph._data.provenance import Log
from selgraph._data.screening.category_labels import are_misordered, find_non_answers
from selgraph._data.screening.category_order import find_broken_orders
from selgraph._data.screening.final_table import FinalTable

# For each column with labels, those in use by their values, in order. A category is its position.
_Labels = dict[str, dict[float, str]]

_FEWEST_NOMINAL_LEVELS = 3  # two categories are in order either way
_HOW_TO_ORDER = "Put the categories of {nodes} in their order, or leave out a node that has none."
_FALSE_ORDER = "A wrong order makes false edges, and weakens real ones."


def check_categories(table: FinalTable) -> Iterator[Note]:
    labels = _list_labels(table.source.frame, table.source.log)
    non_answers = _find_non_answers(labels)
    yield from _note_non_answers(non_answers)

    misordered = [node for node, own in labels.items() if are_misordered(list(own.values()))]
    if misordered:
        order = quote_list(labels[misordered[0]].values(), most=7)
        yield _note_order(misordered, f"They run {order}, as if they were sorted by the alphabet.")

    nominal = [node for node in _find_nominal_nodes(table) if node not in misordered]
    if nominal:
        yield _note_order(nominal, "The file declares them nominal.")

    # A code for missing, such as 99, has a note of its own.
    with_codes = [node for node, _ in find_missing_codes(table.values, table.nodes)]
    explained = {*non_answers, *misordered, *nominal, *with_codes}
    yield from _check_values(table, labels, explained)


def check_value_labels(frame: pd.DataFrame, log: Log) -> list[Note]:
    """The note on answers such as "Don't know", for all the columns that a reader returns."""
    return _note_non_answers(_find_non_answers(_list_labels(frame, log)))


def _find_non_answers(labels: _Labels) -> dict[str, list[str]]:
    by_column = {name: find_non_answers(list(own.values())) for name, own in labels.items()}
    return {name: found for name, found in by_column.items() if found}


def _note_non_answers(labels_by_column: dict[str, list[str]]) -> list[Note]:
    if not labels_by_column:
        return []
    labels = dict.fromkeys(label for own in labels_by_column.values() for label in own)
    text = (
        f"Mark {quote_list(labels)} as missing, as na_values= does when a file is read, unless "
        f"you mean to analyse such answers. In {quote_list(labels_by_column, most=12)} each "
        "counts as an answer with a place on the scale, which makes false edges."
    )
    return [warning_note("non-answer-label", text)]


def _note_order(nodes: list[str], finding: str) -> Note:
    remedy = _HOW_TO_ORDER.format(nodes=quote_list(nodes, most=12))
    return warning_note("unordered-categories", f"{remedy} {finding} {_FALSE_ORDER}")


def _list_labels(frame: pd.DataFrame, log: Log) -> _Labels:
    labels = {}
    for name, dtype in zip(frame.columns.tolist(), frame.dtypes, strict=True):
        if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
            codes = np.unique(frame[name].cat.codes).tolist()
            labels[name] = {code: as_text(dtype.categories[code]) for code in codes if code >= 0}
        elif name in log.value_labels and frames.is_numeric(frame[name]):
            known = dict(log.value_labels[name])
            values = sorted(frame[name].dropna().unique().tolist())
            labels[name] = {value: known.get(value, as_text(value)) for value in values}
    return labels


def _find_nominal_nodes(table: FinalTable) -> list[str]:
    """SPSS declares any short scale nominal until it is told otherwise.

    So nodes that share their categories are taken for the items of a scale.
    """
    frame = table.source.frame
    declared = [node for node in table.nodes if node in table.source.log.nominal]
    categories = {node: set(frame[node].dropna()) for node in declared}
    nominal = []
    for node, own in categories.items():
        n_alike = sum(
            1 for other in categories.values() if len(own & other) >= _FEWEST_NOMINAL_LEVELS
        )
        if n_alike == 1:  # the node itself
            nominal.append(node)
    return nominal


def _check_values(table: FinalTable, labels: _Labels, explained: set[str]) -> Iterator[Note]:
    """The `explained` nodes are left out, since they would cast doubt on the others."""
    columns = [column for column, node in enumerate(table.nodes) if node not in explained]
    if len(columns) < 2:
        return
    unordered = []
    answers = {}
    for place, end in find_broken_orders(table.values[:, columns]).items():
        node = table.nodes[columns[place]]
        if end is None:
            unordered.append(node)
        else:
            answers[node] = labels.get(node, {}).get(end, as_text(end))

    if answers:
        text = (
            f"Look up what {quote_list(dict.fromkeys(answers.values()))} means in "
            f'{quote_list(answers, most=12)}. If it is an answer such as "Don\'t know", mark it '
            "as missing. If the categories have no order, leave the node out. Going by the other "
            f"nodes, that category does not continue the order of the rest. {_FALSE_ORDER}"
        )
        yield warning_note("category-out-of-order", text)
    if unordered:
        finding = (
            "Other nodes both rise and fall along these categories, so either they have no order, "
            "or the relation is too curved for a correlation."
        )
        yield _note_order(unordered, finding)
