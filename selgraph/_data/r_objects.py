"""Reads R objects that rpy2 holds, without its converters, which lose NA and dimnames."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError


def is_r_object(value: Any) -> bool:
    return type(value).__module__.startswith("rpy2.")


def r_function(code: str) -> Any:
    """Only the package's own code is evaluated; users' values go in as arguments."""
    from rpy2 import rinterface

    return rinterface.evalr(code, envir=rinterface.baseenv)


def _holds(test: str, value: Any) -> bool:
    return bool(r_function(test)(value)[0])


def strings(vector: Any) -> list[str | None]:
    text = r_function("function(x) enc2utf8(as.character(x))")(vector)
    absent = r_function("is.na")(text)
    return [None if gone else item for item, gone in zip(text, absent, strict=True)]


# haven's is.na() knows SPSS's codes for missing too, but only while haven is loaded.
_WITHOUT_CODES = """function(x) {
  if (!inherits(x, "haven_labelled")) return(x)
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  in_range <- if (is.null(range)) FALSE else values >= range[1] & values <= range[2]
  replace(values, values %in% attr(x, "na_values") | in_range %in% TRUE, NA)
}"""


def column(vector: Any) -> Any:
    vector = r_function(_WITHOUT_CODES)(vector)
    if _holds("function(x) is.numeric(x) || is.logical(x)", vector):
        return np.array(r_function("as.double")(vector).memoryview())
    labels = strings(vector)
    if not _holds("is.factor", vector):
        return labels
    levels = [level for level in strings(r_function("levels")(vector)) if level is not None]
    return pd.Categorical(labels, levels, ordered=_holds("is.ordered", vector))


def table(value: Any) -> pd.DataFrame | np.ndarray:
    """A data frame or matrix; a matrix without column names becomes an array."""
    flat = "function(x) is.data.frame(x) && all(lengths(x) == nrow(x)) || is.matrix(x)"
    if not _holds(flat, value):
        raise InputError("An R table must be a matrix, or a data frame of plain columns.")
    parts = r_function("function(x) as.list(as.data.frame(x))")(value)
    frame = pd.DataFrame(dict(enumerate(map(column, parts))))
    if not (names := strings(r_function("colnames")(value))):
        return frame.to_numpy()
    if _holds("function(x) is.character(attr(x, 'row.names')) || is.matrix(x)", value):
        frame.index = strings(r_function("rownames")(value)) or frame.index
    return frame.set_axis(names, axis=1)


def labels(value: Any) -> Any:
    """A vector or list of communities, as the sequence or mapping that it stands for."""
    names = strings(r_function("names")(value))
    if _holds("is.list", value):
        groups = [
            [int(number) - 1 for number in part] if _holds("is.numeric", part) else strings(part)
            for part in value
        ]
        return dict(zip(names or range(1, len(groups) + 1), groups, strict=True))
    return pd.Series(strings(value), index=names or None)
