"""The rows and columns of a table that enter the network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common.notes import Note
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data import frames
from selgraph._data.incomplete_rows import MissingCounts, count_missing, find_usable_rows
from selgraph._data.labels import require_labels
from selgraph._data.options import DataOptions
from selgraph._data.provenance import Log
from selgraph._data.screening.matrices import require_observations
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
    all_columns
        The same rows with all the user's columns. The `covariate_columns` are among them.
    log, notes
        What the file's reader remarked, and the notes on the rows and columns that were left out.
    covariates, covariate_formula
        The covariates' matrix for the same rows, and the right side of the formula that made it.
    """

    frame: pd.DataFrame
    rows_and_lags: Ints
    options: DataOptions
    design: SamplingDesign
    lagged: Floats | None
    missing_counts: MissingCounts
    all_columns: pd.DataFrame
    covariate_columns: list[str]
    log: Log
    notes: list[Note]
    covariates: Floats | None = None
    covariate_formula: str | None = None

    @property
    def rows(self) -> Ints:
        return self.rows_and_lags[0]

    @property
    def nodes(self) -> list[str]:
        return self.frame.columns.tolist()

    @cached_property
    def spare_columns(self) -> list[str]:
        """The columns that are no nodes."""
        nodes = set(self.nodes)
        return [name for name in self.all_columns.columns.tolist() if name not in nodes]

    @property
    def adjusted_columns(self) -> list[str]:
        """The columns that the model allows for: its covariates and the labels of its design."""
        return [*self.covariate_columns, *self.options.design.labels.values()]

    @property
    def reader_notes(self) -> list[Note]:
        return self.log.list_notes(self.nodes + self.covariate_columns)

    def take_spare_numbers(self, rows: Ints) -> Floats:
        """Return the spare columns that have a number in each of these rows."""
        if not self.spare_columns:
            return np.empty((len(rows), 0))
        numeric = self.all_columns.iloc[rows][self.spare_columns].select_dtypes(
            ["integer", "floating"]
        )
        values = numeric.to_numpy(dtype=float, na_value=np.nan)
        return values[:, np.isfinite(values).all(axis=0)]


def build_node_table(
    frame: pd.DataFrame, nodes: list[str], covariate_columns: list[str], options: DataOptions
) -> NodeTable:
    """Keep the usable rows of the nodes. The caller adds any matrix of covariates."""
    require_observations(frame, nodes)
    is_missing = frames.take_columns(frame, nodes + covariate_columns).isna()
    is_usable, notes = find_usable_rows(is_missing, nodes, options.missing)
    has_all_nodes = ~is_missing.to_numpy()[:, : len(nodes)].any(axis=1)
    labelled = _label_rows(frame, options, is_usable=is_usable, has_all_nodes=has_all_nodes)
    design, arrangement = options.design.kind.arrange(labelled)
    notes += arrangement.notes

    rows = arrangement.rows
    is_whole = np.array_equal(rows, np.arange(len(frame)))  # then a large table is not copied
    used = frame if is_whole else frame.iloc[rows]
    earlier = [] if arrangement.earlier is None else list(arrangement.earlier.T)
    at_lags = [frames.to_numbers(frame[nodes].iloc[rows_then]) for rows_then in earlier]
    return NodeTable(
        frame=frames.take_columns(used, nodes),
        rows_and_lags=np.vstack([rows, *earlier]),
        options=options,
        design=design,
        lagged=np.hstack(at_lags) if at_lags else None,
        missing_counts=count_missing(is_missing),
        all_columns=used,
        covariate_columns=covariate_columns,
        log=Log.from_frames([frame]),
        notes=notes,
    )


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
