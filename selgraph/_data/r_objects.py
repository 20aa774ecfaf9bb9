"""Converts R objects that rpy2 holds, without its own converters, which lose NA and dimnames."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError

# haven's is.na() knows SPSS's codes for missing too, but only while haven is loaded.
_REPLACE_MISSING_CODES = """function(x) {
  if (!inherits(x, "haven_labelled")) return(x)
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  in_range <- if (is.null(range)) FALSE else values >= range[1] & values <= range[2]
  replace(values, values %in% attr(x, "na_values") | in_range %in% TRUE, NA)
}"""
_IS_PLAIN_TABLE = "function(x) is.data.frame(x) && all(lengths(x) == nrow(x)) || is.matrix(x)"
# A data frame always has row names, but those that R made up are integers.
_MAY_HAVE_ROW_LABELS = "function(x) is.character(attr(x, 'row.names')) || is.matrix(x)"


def is_r_object(value: object) -> bool:
    return type(value).__module__.startswith("rpy2.")


def r_function(code: str) -> Any:
    """The R function that `code` names or defines.

    Only the package's own code is evaluated; users' values go in as arguments.
    """
    from rpy2 import rinterface

    return rinterface.evalr(code, envir=rinterface.baseenv)


def convert_to_strings(vector: Any) -> list[str | None]:
    """Each element as text, with None for NA. R's NULL gives an empty list."""
    strings = r_function("function(x) enc2utf8(as.character(x))")(vector)
    are_missing = r_function("is.na")(strings)
    return [
        None if is_missing else string
        for string, is_missing in zip(strings, are_missing, strict=True)
    ]


def convert_column(vector: Any) -> Any:
    """Floats for a numeric or logical vector, a Categorical for a factor, and otherwise text."""
    vector = r_function(_REPLACE_MISSING_CODES)(vector)
    if _is_true_in_r("function(x) is.numeric(x) || is.logical(x)", vector):
        doubles = r_function("as.double")(vector)
        numbers = np.array(doubles.memoryview())
        # R's NA is a signalling NaN, which NumPy would warn about.
        return np.where(np.isnan(numbers), np.nan, numbers)
    labels = convert_to_strings(vector)
    if not _is_true_in_r("is.factor", vector):
        return labels
    levels = convert_to_strings(r_function("levels")(vector))
    categories = [level for level in levels if level is not None]
    return pd.Categorical(labels, categories, ordered=_is_true_in_r("is.ordered", vector))


def convert_table(table: Any) -> pd.DataFrame | np.ndarray:
    """A data frame or matrix as a DataFrame. A matrix without column names becomes an array."""
    if not _is_true_in_r(_IS_PLAIN_TABLE, table):
        raise InputError("An R table must be a matrix, or a data frame of plain columns.")
    vectors = r_function("function(x) as.list(as.data.frame(x))")(table)
    # Keyed by position, since R allows two columns to share a name.
    columns = {position: convert_column(vector) for position, vector in enumerate(vectors)}
    frame = pd.DataFrame(columns)
    column_names = convert_to_strings(r_function("colnames")(table))
    if not column_names:
        return frame.to_numpy()
    if _is_true_in_r(_MAY_HAVE_ROW_LABELS, table):
        row_names = convert_to_strings(r_function("rownames")(table))
        if row_names:
            frame.index = pd.Index(row_names)
    return frame.set_axis(column_names, axis=1)


def convert_communities(communities: Any) -> pd.Series | dict[Any, list[Any]]:
    """A vector becomes a Series of labels, and a list becomes a mapping from label to members."""
    names = convert_to_strings(r_function("names")(communities))
    if not _is_true_in_r("is.list", communities):
        return pd.Series(convert_to_strings(communities), index=names if names else None)
    members = [_convert_members(vector) for vector in communities]
    labels = names if names else range(1, len(members) + 1)
    return dict(zip(labels, members, strict=True))


def _convert_members(vector: Any) -> list[int] | list[str | None]:
    """The nodes of one community: their names, or their positions counted from 0."""
    if _is_true_in_r("is.numeric", vector):
        return [int(number) - 1 for number in vector]
    return convert_to_strings(vector)


def _is_true_in_r(predicate: str, value: Any) -> bool:
    return bool(r_function(predicate)(value)[0])
