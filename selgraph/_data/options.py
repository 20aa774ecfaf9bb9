"""A model's arguments that say how its rows are to be treated."""

from dataclasses import dataclass, field, replace
from typing import Any, Final, Self, get_args

import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._data.labels import attach_labels
from selgraph._samples.designs.registry import DesignRequest, request_design
from selgraph._samples.factory import Correlation, Missing

CORRELATIONS: tuple[Correlation, ...] = get_args(Correlation)
MISSING: tuple[Missing, ...] = get_args(Missing)
DEFAULT_CORRELATION: Final = "pearson"


@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """The user's `missing`, `correlation` and `ordinal`, and the sampling design they ask for.

    `group_columns` hold the labels of groups or of persons, and so cannot be nodes.
    """

    missing: Missing = "raise"
    correlation: Correlation = DEFAULT_CORRELATION
    ordinal: Any = None
    design: DesignRequest = field(default_factory=DesignRequest)
    group_columns: tuple[str, ...] = ()

    @classmethod
    def from_arguments(
        cls, *, missing: Missing, correlation: Correlation, ordinal: Any, **design_arguments: Any
    ) -> Self:
        design = request_design(**design_arguments)
        return cls(missing=missing, correlation=correlation, ordinal=ordinal, design=design)

    def __post_init__(self) -> None:
        checks.choice("missing", self.missing, MISSING)
        checks.choice("correlation", self.correlation, CORRELATIONS)
        if self.missing == "fiml" and self.correlation != "pearson":
            raise InputError(
                f"Use missing='pairwise' with correlation={self.correlation!r}. missing='fiml' "
                "assumes that the observed values themselves are normally distributed, so it is "
                "for Pearson correlations only."
            )
        if self.ordinal is not None and self.correlation != "polychoric":
            raise InputError(
                "Add correlation='polychoric', or leave out ordinal. "
                f"correlation={self.correlation!r} treats all columns alike, so ordinal would do "
                "nothing."
            )

    @property
    def needs_rows(self) -> bool:
        """Whether these options ask for something that a covariance matrix cannot give."""
        uses_incomplete_rows = self.missing not in ("raise", "drop")
        return uses_incomplete_rows or self.correlation != "pearson" or bool(self.design.labels)

    @property
    def label_columns(self) -> list[str]:
        """The columns that hold labels, once `attach_design` has given the design's a column."""
        return [*self.design.labels.values(), *self.group_columns]


def attach_design(
    frame: pd.DataFrame, options: DataOptions, *, has_index: bool
) -> tuple[pd.DataFrame, DataOptions]:
    """Give each of the design's labels a column, and return options that name those columns.

    `has_index` tells whether the user's table had an index, by which a Series is then matched.
    """
    columns = {}
    for argument, labels in options.design.labels.items():
        frame, columns[argument] = attach_labels(frame, labels, argument, has_index)
    return frame, replace(options, design=replace(options.design, labels=columns))
