"""A model's arguments that say how its rows are to be treated."""

from dataclasses import dataclass, field, replace
from typing import Any, Final, Self, get_args

import numpy as np
import pandas as pd

from selgraph._common import checks, usual_words
from selgraph._common.errors import InputError
from selgraph._data.labels import attach_labels, unused_name
from selgraph._samples.designs.registry import request_design
from selgraph._samples.designs.request import DesignRequest
from selgraph._samples.factory import Correlation, Missing

CORRELATIONS: tuple[Correlation, ...] = get_args(Correlation)
MISSING: tuple[Missing, ...] = get_args(Missing)
DEFAULT_CORRELATION: Final = "pearson"


@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """The user's `missing`, `correlation` and `ordinal`, and the sampling design they ask for.

    `group_columns` hold the labels of groups or of persons, and so cannot be nodes. Once
    `attach_design` has seen the table, `all_labels` has the design's labels in all of its rows, and
    `place_column` numbers those rows. The columns that are `set_aside` are nodes only if a formula
    names them. They stay in the table, where the checks may find the participants' ids.
    """

    missing: Missing = "raise"
    correlation: Correlation = DEFAULT_CORRELATION
    ordinal: Any = None
    design: DesignRequest = field(default_factory=DesignRequest)
    group_columns: tuple[str, ...] = ()
    set_aside: tuple[str, ...] = ()
    all_labels: pd.DataFrame | None = None
    place_column: str | None = None

    @classmethod
    def from_arguments(
        cls, *, missing: Missing, correlation: Correlation, ordinal: Any, **design_arguments: Any
    ) -> Self:
        return cls(
            missing=usual_words.translate("missing", missing),
            correlation=usual_words.translate("correlation", correlation),
            ordinal=ordinal,
            design=request_design(**design_arguments),
        )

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
        if self.design.lags and self.correlation != "pearson":
            raise InputError(
                f"Use Pearson correlations with lags, or leave lags at 0. correlation="
                f"{self.correlation!r} is for normal variables behind the values. Their past is "
                "not observed, so adjusting for the previous values would remove only part of it."
            )

    @property
    def needs_rows(self) -> bool:
        """Whether these options ask for something that a covariance matrix cannot give."""
        uses_incomplete_rows = self.missing not in ("raise", "drop")
        return uses_incomplete_rows or self.correlation != "pearson" or not self.design.is_default

    @property
    def label_columns(self) -> list[str]:
        """The columns that hold labels, once `attach_design` has given the design's a column."""
        places = [] if self.place_column is None else [self.place_column]
        return [*self.design.labels.values(), *self.group_columns, *places]


def attach_design(
    frame: pd.DataFrame, options: DataOptions, *, has_index: bool
) -> tuple[pd.DataFrame, DataOptions]:
    """Give each of the design's labels a column, and return options that name those columns.

    `has_index` tells whether the user's table had an index, by which a Series is then matched.
    """
    design = options.design
    if design.is_default:
        return frame, options
    unit_argument = design.kind.unit_argument
    if unit_argument is not None and unit_argument not in design.labels:
        raise InputError(
            f"Give the design its {unit_argument}, as a column's name or one label for each row. "
            "It can be left out only if the data are a list of tables."
        )
    columns = {}
    for argument, labels in design.labels.items():
        frame, columns[argument] = attach_labels(frame, labels, argument, has_index)
    all_labels = pd.DataFrame(
        {argument: frame[column].array for argument, column in columns.items()}, index=frame.index
    )
    place_column = unused_name("place", frame.columns)
    attached = replace(
        options,
        design=replace(design, labels=columns),
        all_labels=all_labels,
        place_column=place_column,
    )
    return frame.assign(**{place_column: np.arange(len(frame))}), attached
