"""What a design is told of a table's rows, and what it decides about them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note
from selgraph._common.types import Bools, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class LabelledRows:
    """The rows that one network could use.

    Attributes
    ----------
    all_labels
        A column for each label that the user gave the design, in every row of their table. Rows
        outside a subset or a group still count steps in time, and the units of a survey.
    places
        The places in that table of the rows that are in the subset and the group.
    is_usable, has_all_nodes
        For each of those, whether its missing values allow its use, and whether it has every node.
    lags
        How many earlier time points each row is to be adjusted for.
    """

    all_labels: pd.DataFrame
    places: Ints
    is_usable: Bools
    has_all_nodes: Bools
    lags: int = 0

    @property
    def usable(self) -> Ints:
        """The usable rows, counted within `places`."""
        return np.flatnonzero(self.is_usable)

    def take_labels(self, rows: Ints) -> pd.DataFrame:
        """Return the labels of some rows, which are counted within `places`."""
        return self.all_labels.iloc[self.places[rows]]


@dataclass(frozen=True)
class Arrangement:
    """The `rows` that a design uses, in its own order, and its `notes` on any that it left out.

    `earlier` is rows by lags, with the row at each earlier time point. All rows are counted within
    the `places` of `LabelledRows`.
    """

    rows: Ints
    earlier: Ints | None = None
    notes: list[Note] = field(default_factory=list)


def read_numbers(labels: pd.Series, argument: str) -> Floats:
    """Return labels that must be finite numbers, such as weights."""
    numbers = pd.to_numeric(labels.astype(object), errors="coerce").to_numpy(dtype=float)
    is_wrong = ~np.isfinite(numbers)
    if is_wrong.any():
        raise InputError(
            f"{argument} must be finite numbers. It has {labels[is_wrong].iloc[0]!r} in row "
            f"{quote_list(labels.index[is_wrong][:1])}."
        )
    return numbers
