"""A list of tables, as nilearn gives one for each person or scan, turned into one long table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from selgraph._common.errors import InputError, quote_list
from selgraph._data import frames
from selgraph._data.provenance import Log
from selgraph._samples.designs.request import DesignRequest


@dataclass(frozen=True)
class Scans:
    """Several `tables`, and a name for each: its key in a mapping, or its number from 1."""

    tables: list[pd.DataFrame]
    names: list[Any]

    @classmethod
    def find(cls, data: Any) -> Self | None:
        """Return the tables in a list, a mapping or a 3-D array, or None for anything else."""
        if not holds_tables(data):
            return None
        items = dict(data) if isinstance(data, Mapping) else dict(enumerate(data, start=1))
        tables = [frames.as_frame(table, f"Table {name!r}") for name, table in items.items()]
        return cls(tables, list(items))

    def stack(self) -> pd.DataFrame:
        """Return one table. Its rows are numbered from 0, as labels for each row would be."""
        first = self.tables[0]
        for name, table in zip(self.names, self.tables, strict=True):
            unshared = table.columns.symmetric_difference(first.columns)
            if len(unshared):
                raise InputError(
                    "Give all tables the same columns, with one row for each time point. Tables "
                    f"{self.names[0]!r} and {name!r} have {first.shape[1]} and {table.shape[1]} "
                    f"columns, and one lacks {quote_list(unshared, most=3)}."
                )
        return Log.from_frames(self.tables).attach_to(pd.concat(self.tables, ignore_index=True))

    def spread_design(self, design: DesignRequest) -> DesignRequest:
        """Return the design with its labels for the rows of the stacked table."""
        labels = {name: self.spread(value, name) for name, value in design.labels.items()}
        for argument in design.kind.labels_of_tables:
            given = labels.get(argument)
            is_only_a_name = isinstance(given, str) and given not in self.tables[0].columns
            if given is None or (is_only_a_name and argument == design.kind.unit_argument):
                labels[argument] = self._repeat(self.names)
        return replace(design, labels=labels)

    def spread(self, labels: Any, argument: str) -> Any:
        """Turn one label or one sequence for each table into a label for each row.

        In place of a sequence, None counts the table's rows. nilearn gives that as the sample mask
        of a scan from which nothing was scrubbed.
        """
        if not is_list_like(labels) or len(labels) != len(self.tables):
            return labels
        has_sequences = any(is_list_like(own) for own in labels)
        counts_all_rows = argument == "time" and all(own is None for own in labels)
        if not has_sequences and not counts_all_rows:
            return self._repeat(labels)
        parts = []
        for name, table, own in zip(self.names, self.tables, labels, strict=True):
            part = np.arange(len(table)) if own is None else np.atleast_1d(own)
            if len(part) != len(table):
                raise InputError(
                    f"{argument} must have one value for each row of each table. Table {name!r} "
                    f"has {len(table)} rows, and {argument} has {len(part)} values for it."
                )
            parts.append(part)
        return np.concatenate(parts)

    def spread_subset(self, subset: Any) -> Any:
        """Turn a mask, a list of positions or None for each table into one mask."""
        is_by_table = isinstance(subset, list | tuple) and len(subset) == len(self.tables)
        if not is_by_table or not all(own is None or is_list_like(own) for own in subset):
            return subset
        masks = []
        for name, table, own in zip(self.names, self.tables, subset, strict=True):
            is_chosen = np.zeros(len(table), dtype=bool)
            try:
                is_chosen[slice(None) if own is None else np.asarray(own)] = True
            except IndexError:
                raise InputError(
                    "For each table, subset must have one True or False a row, or the rows' "
                    f"positions. That for table {name!r} does not fit its {len(table)} rows."
                ) from None
            masks.append(is_chosen)
        return np.concatenate(masks)

    def _repeat(self, labels: Sequence[Any]) -> Any:
        sizes = [len(table) for table in self.tables]
        column = labels if isinstance(labels, pd.Series) else pd.Series(labels)
        return column.repeat(sizes).array


def read_confounds(value: Any, name: str, n_rows: int) -> pd.DataFrame | None:
    """Return a formula's variable as one table, if it is a table or has one for each scan.

    Scans need not have the same confounds. One that a scan lacks is 0 there.
    """
    scans = Scans.find(value)
    if scans is not None:
        columns = list(dict.fromkeys(column for table in scans.tables for column in table))
        table = pd.concat(table.reindex(columns=columns, fill_value=0.0) for table in scans.tables)
    elif isinstance(value, pd.DataFrame | np.ndarray) and value.ndim == 2:
        table = frames.as_frame(value, name)
    else:
        return None
    if len(table) != n_rows:
        raise InputError(
            f"Give {name} the same rows as the data. If volumes were scrubbed from the data, drop "
            f"them from {name} too. It has {len(table)} rows, and the data have {n_rows}."
        )
    return table.add_prefix(f"{name}: ")


def holds_tables(data: Any) -> bool:
    """Whether this is a list, a mapping or a 3-D array, whose items are all tables."""
    if isinstance(data, np.ndarray):
        return data.ndim == 3 and len(data) > 0
    if not isinstance(data, Mapping | list | tuple) or len(data) == 0:
        return False
    items = data.values() if isinstance(data, Mapping) else data
    return all(len(getattr(item, "shape", ())) == 2 for item in items)
