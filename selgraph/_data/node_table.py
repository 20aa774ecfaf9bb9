"""The rows and columns of a table that enter the network."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from selgraph._common.notes import Note
from selgraph._common.types import Bools, Floats
from selgraph._data.incomplete_rows import MissingCounts, count_missing, find_usable_rows
from selgraph._data.labels import require_labels
from selgraph._data.options import DataOptions
from selgraph._data.provenance import Log
from selgraph._data.repeats import check_repeated_subjects
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.registry import DesignRequest


@dataclass(frozen=True, kw_only=True)
class NodeTable:
    """The nodes' columns in the usable rows, and what was set aside on the way to them.

    Attributes
    ----------
    frame
        One column a node.
    is_kept
        Which of the user's rows it has.
    design
        How those rows were collected.
    spare_columns
        The user's other columns.
    reader_notes, notes
        What the file's reader remarked on these columns, and what was found since.
    covariates, covariate_formula
        The covariates' matrix for the same rows, and the right side of the formula that made it.
    """

    frame: pd.DataFrame
    is_kept: Bools
    options: DataOptions
    design: SamplingDesign
    missing_counts: MissingCounts
    spare_columns: Collection[str]
    reader_notes: list[Note]
    notes: list[Note]
    covariates: Floats | None = None
    covariate_formula: str | None = None

    @property
    def nodes(self) -> list[str]:
        return list(self.frame.columns)


def build_node_table(
    frame: pd.DataFrame, nodes: list[str], covariate_columns: list[str], options: DataOptions
) -> NodeTable:
    """Keep the usable rows of the nodes. The caller adds any matrix of covariates."""
    is_missing = _take_columns(frame, nodes + covariate_columns).isna()
    is_kept, notes = find_usable_rows(is_missing, nodes, options.missing)
    design = _build_design(options.design, frame, is_kept)
    is_whole = is_kept.all()  # then a large table need not be copied
    if not design.has_repeated_units:
        kept_rows = frame if is_whole else frame[is_kept]
        notes += check_repeated_subjects(kept_rows, covariate_columns)
    return NodeTable(
        frame=_take_columns(frame, nodes) if is_whole else frame.loc[is_kept, nodes],
        is_kept=is_kept,
        options=options,
        design=design,
        missing_counts=count_missing(is_missing),
        spare_columns=set(frame.columns) - set(nodes),
        reader_notes=Log.from_frames([frame]).list_notes(nodes + covariate_columns),
        notes=notes,
    )


def _take_columns(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Looking columns up by name takes a tenth of the time of a small fit, so it is avoided."""
    return frame if names == frame.columns.tolist() else frame[names]


def _build_design(request: DesignRequest, frame: pd.DataFrame, is_kept: Bools) -> SamplingDesign:
    labels = pd.DataFrame(index=pd.RangeIndex(np.count_nonzero(is_kept)))
    for argument, column in request.labels.items():
        noun = request.kind.label_nouns[argument]
        labels[argument] = require_labels(frame[column][is_kept], noun).array
    return request.kind.from_labels(labels)
