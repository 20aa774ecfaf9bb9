"""The rows and columns of a table that enter the network."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selgraph._common.notes import Note
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data import frames
from selgraph._data.incomplete_rows import MissingCounts, count_missing, find_usable_rows
from selgraph._data.labels import require_labels
from selgraph._data.options import DataOptions
from selgraph._data.provenance import Log
from selgraph._data.repeats import check_repeated_subjects
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.rows import LabelledRows


@dataclass(frozen=True, kw_only=True)
class NodeTable:
    """The nodes' columns in the usable rows, and what was set aside on the way to them.

    Attributes
    ----------
    frame
        One column a node.
    rows_and_lags
        Which rows of the user's table, or of their subset or group, it has, in the design's order.
        That is the first line. Each lag has a further one, with the rows at that earlier time.
    design, lagged
        How those rows were collected, and the nodes' earlier values if the design asks for any.
    spare_columns
        The user's other columns.
    reader_notes, notes
        What the file's reader remarked on these columns, and what was found since.
    covariates, covariate_formula
        The covariates' matrix for the same rows, and the right side of the formula that made it.
    """

    frame: pd.DataFrame
    rows_and_lags: Ints
    options: DataOptions
    design: SamplingDesign
    lagged: Floats | None
    missing_counts: MissingCounts
    spare_columns: Collection[str]
    reader_notes: list[Note]
    notes: list[Note]
    covariates: Floats | None = None
    covariate_formula: str | None = None

    @property
    def rows(self) -> Ints:
        return self.rows_and_lags[0]

    @property
    def nodes(self) -> list[str]:
        return list(self.frame.columns)


def build_node_table(
    frame: pd.DataFrame, nodes: list[str], covariate_columns: list[str], options: DataOptions
) -> NodeTable:
    """Keep the usable rows of the nodes. The caller adds any matrix of covariates."""
    is_missing = _take_columns(frame, nodes + covariate_columns).isna()
    is_usable, notes = find_usable_rows(is_missing, nodes, options.missing)
    has_all_nodes = ~is_missing.to_numpy()[:, : len(nodes)].any(axis=1)
    labelled = _label_rows(frame, options, is_usable=is_usable, has_all_nodes=has_all_nodes)
    design, arrangement = options.design.kind.arrange(labelled)
    notes += arrangement.notes

    rows = arrangement.rows
    is_whole = np.array_equal(rows, np.arange(len(frame)))  # then a large table is not copied
    used = frame if is_whole else frame.iloc[rows]
    if not design.has_repeated_units:
        notes += check_repeated_subjects(
            used, [*covariate_columns, *options.design.labels.values()]
        )
    earlier = [] if arrangement.earlier is None else list(arrangement.earlier.T)
    at_lags = [frames.to_numbers(frame[nodes].iloc[rows_then]) for rows_then in earlier]
    return NodeTable(
        frame=_take_columns(used, nodes),
        rows_and_lags=np.vstack([rows, *earlier]),
        options=options,
        design=design,
        lagged=np.hstack(at_lags) if at_lags else None,
        missing_counts=count_missing(is_missing),
        spare_columns=set(frame.columns) - set(nodes),
        reader_notes=Log.from_frames([frame]).list_notes(nodes + covariate_columns),
        notes=notes,
    )


def _take_columns(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Looking columns up by name takes a tenth of the time of a small fit, so it is avoided."""
    return frame if names == frame.columns.tolist() else frame[names]


def _label_rows(
    frame: pd.DataFrame, options: DataOptions, *, is_usable: Bools, has_all_nodes: Bools
) -> LabelledRows:
    if options.all_labels is None:
        all_labels = pd.DataFrame(index=frame.index)
        places = np.arange(len(frame))
    else:
        all_labels = options.all_labels
        places = frame[options.place_column].to_numpy()
    for argument in options.design.labels:
        noun = options.design.kind.label_nouns[argument]
        require_labels(all_labels[argument].iloc[places[is_usable]], noun)
    return LabelledRows(
        all_labels=all_labels,
        places=places,
        is_usable=is_usable,
        has_all_nodes=has_all_nodes,
        lags=options.design.lags,
    )
