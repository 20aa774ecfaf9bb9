"""Applies missing codes and value labels to a table whose columns have their types already."""

import numpy as np
import pandas as pd

from selgraph._data import frames
from selgraph._data.labels import as_text
from selgraph._data.missing_codes import find_missing_codes
from selgraph._data.provenance import Log
from selgraph._files import spelling
from selgraph._files.column_types import record_missing
from selgraph._files.options import Options
from selgraph._files.stored import ValueLabels


def apply_codes_and_labels(
    frame: pd.DataFrame, labels_by_column: dict[str, ValueLabels], options: Options, log: Log
) -> pd.DataFrame:
    """Return the table with the user's missing codes masked, and labelled columns as categories."""
    missing_codes = options.missing_codes_by_column(list(frame.columns))
    columns = {}
    for name in frame.columns:
        column = frame[name]
        labels = labels_by_column.get(name, {})
        if missing_codes[name]:
            column = _mask_missing_codes(column, missing_codes[name], labels, log)
        if labels:
            column = _apply_labels(column, labels, options, log)
        columns[name] = column
    return pd.DataFrame(columns, index=frame.index)


def _mask_missing_codes(
    column: pd.Series, missing_codes: list[str], labels: ValueLabels, log: Log
) -> pd.Series:
    """A code matches a number by its value, and a word or a label by its text."""
    holds_booleans_or_times = column.dtype.kind in "bmM"
    if holds_booleans_or_times:
        return column
    numeric_codes = spelling.parse_numeric_codes(missing_codes, ".")
    named_by_label = [code for code, label in labels.items() if label in missing_codes]
    is_missing = column.isin([*missing_codes, *numeric_codes, *named_by_label])

    masked_values = [as_text(value) for value in column[is_missing].unique()]
    record_missing(str(column.name), masked_values, log)
    return column.mask(is_missing)


def _apply_labels(
    column: pd.Series, labels: ValueLabels, options: Options, log: Log
) -> pd.Series | pd.Categorical:
    """Return ordered categories if each number that occurs has a label, and else the column."""
    labels_in_use = [labels.get(code, "") for code in column.dropna().unique()]
    is_fully_labelled = len(labels_in_use) > 0 and all(labels_in_use)
    if options.value_labels and is_fully_labelled and frames.is_numeric(column):
        return _to_ordered_categories(column, labels, log)
    log.keep_value_labels(str(column.name), labels)
    return column


def _to_ordered_categories(column: pd.Series, labels: ValueLabels, log: Log) -> pd.Categorical:
    """The categories are the labels within the range of the values, in the order of their codes."""
    name = str(column.name)
    values = column.to_numpy(float, na_value=np.nan)
    # A model will see only the labels, so this is the last chance to notice a code such as 99.
    for _, note in find_missing_codes(values[:, None], [name]):
        log.doubt(note.code, note, name)

    lowest = np.nanmin(values)
    highest = np.nanmax(values)
    numeric_codes = [code for code in labels if not isinstance(code, str)]
    codes = sorted(code for code in numeric_codes if lowest <= code <= highest)
    categories = [labels[code] for code in codes]
    if len(set(categories)) < len(categories):
        categories = [f"{labels[code]} ({code:g})" for code in codes]

    log.record_of_columns(
        "value-labels", "Value labels became categories, in the order of their codes, in", name
    )
    positions = pd.Index(codes, dtype=float).get_indexer(values)
    return pd.Categorical.from_codes(positions, categories, ordered=True)
