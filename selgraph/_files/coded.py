"""Missing codes and value labels, in a table whose columns have their types already."""

import re
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._data import frames
from selgraph._data.labels import as_text
from selgraph._data.missing_codes import missing_code_notes
from selgraph._data.provenance import Log
from selgraph._files import spelling
from selgraph._files.cells import record_missing
from selgraph._files.options import Options

_NO_ANSWER = re.compile(
    r"do(n['’]?t| not) know|refused?|declined?|missing|no (answer|response)|n/?a|dk"
    r"|not (applicable|answered|asked)|prefer not to \w+|weiß nicht|keine angabe",
    re.IGNORECASE,
)


def decoded(
    frame: pd.DataFrame, value_labels: dict[str, dict[Any, str]], options: Options, log: Log
) -> pd.DataFrame:
    codes, columns = options.missing_codes(list(frame.columns)), {}
    for name in frame.columns:
        labels = value_labels.get(name, {})
        column = _without(codes[name], frame[name], labels, log) if codes[name] else frame[name]
        found = {code: labels.get(code) for code in column.dropna().unique()} if labels else {}
        if gaps := [label for label in found.values() if label and _NO_ANSWER.fullmatch(label)]:
            log.doubt(
                f"In column {name!r}, {quote_list(gaps)} counts as an answer, for the file does "
                "not declare it missing. If it is none, list it in na_values=.",
                name,
            )
        is_labelled = found and all(found.values()) and frames.is_numeric(column)
        columns[name] = (
            _ordered(column, labels, log) if is_labelled and options.value_labels else column
        )
    return pd.DataFrame(columns, frame.index)


def _without(codes: list[str], column: pd.Series, labels: dict[Any, str], log: Log) -> pd.Series:
    """A code matches a number by its value, and a word or a label by its text."""
    matches = [*codes, *spelling.values_of(codes, ".")]
    matches += [code for code, label in labels.items() if label in codes]
    is_missing = column.isin(matches) & (column.dtype.kind not in "bmM")
    record_missing(str(column.name), [*map(as_text, column[is_missing].unique())], log)
    return column.mask(is_missing)


def _ordered(column: pd.Series, labels: dict[Any, str], log: Log) -> pd.Categorical:
    """Its categories are the labels within the range of its values, in the order of their codes."""
    name, values = str(column.name), column.to_numpy(float, na_value=np.nan)
    for _, note in missing_code_notes(values[:, None], [name]):  # the model will not see the codes
        log.doubt(note, name)
    low, high = np.nanmin(values), np.nanmax(values)
    codes = sorted(code for code in labels if not isinstance(code, str) and low <= code <= high)
    texts = [labels[code] for code in codes]
    if len(set(texts)) < len(texts):
        texts = [f"{labels[code]} ({code:g})" for code in codes]
    log.record_of_columns("Value labels became categories, in the order of their codes, in", name)
    return pd.Categorical.from_codes(pd.Index(codes, dtype=float).get_indexer(values), texts, True)
