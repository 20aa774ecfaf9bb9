"""Builds the sampling design that R describes. r-bridge/R/designs.R is the other end."""

from typing import Any, get_args

import pandas as pd

from selgraph._samples.designs.registry import Design

_CLASSES = {public_class.__name__: public_class for public_class in get_args(Design)}


def read_design(design: dict[str, Any] | None) -> Design | None:
    """R names the public class, and gives its `labels` of the rows and its other `options`."""
    if design is None:
        return None
    labels = {argument: unwrap_labels(value) for argument, value in design["labels"].items()}
    options = dict(design["options"])  # an empty R list arrives as a list
    return _CLASSES[design["python_class"]](**labels, **options)


def unwrap_labels(labels: Any) -> Any:
    """Labels come in a table, which keeps a factor's levels. A list has those of several tables."""
    if isinstance(labels, list):
        return [unwrap_labels(own) for own in labels]
    return labels["label"].array if isinstance(labels, pd.DataFrame) else labels
