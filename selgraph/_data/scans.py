"""A list of tables, as nilearn gives one for each person or scan, turned into one long table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from selgraph._common.errors import InputError, quote_list
from selgraph._data import frames
from selgraph._data.labels import with_index_as_columns
from selgraph._data.provenance import Log
from selgraph._samples.designs.request import DesignRequest


@dataclass(frozen=True, kw_only=True)
class Scans:
    """Several `tables` of time points by nodes.

    Attributes
    ----------
    keys
        Each table's key, if they came in a mapping. Other inputs are then matched by those.
    groups
        Each table's group, if they came in a mapping from groups to their tables.
    """

    tables: list[pd.DataFrame]
    keys: list[Any] | None = None
    groups: list[Any] | None = None

    @classmethod
    def find(cls, data: Any) -> Self | None:
        """Return the tables in a list, a mapping or a 3-D array, or None for anything else."""
        if not _holds_tables(data):
            return None
        items = dict(data) if isinstance(data, Mapping) else dict(enumerate(data, start=1))
        tables = [frames.as_frame(table, f"Table {name!r}") for name, table in items.items()]
        return cls(tables=tables, keys=list(items) if isinstance(data, Mapping) else None)

    @classmethod
    def find_by_group(cls, data: Any) -> Self | None:
        """Do the same for a mapping from each group to such tables."""
        if not isinstance(data, Mapping) or not data or not all(map(_holds_tables, data.values())):
            return None
        tables = []
        keys = []
        groups = []
        for group, own in data.items():
            scans = cls.find(own)
            assert scans is not None
            tables += scans.tables
            keys += scans.keys or []
            groups += [group] * len(scans.tables)
        return cls(tables=tables, keys=keys if len(keys) == len(tables) else None, groups=groups)

    @property
    def names(self) -> list[Any]:
        """Each table's key, or its number from 1."""
        return self.keys or list(range(1, len(self.tables) + 1))

    def stack(self, design: DesignRequest) -> pd.DataFrame:
        """Return one table, whose rows are numbered from 0. It keeps an index that labels them."""
        named = [labels for labels in design.labels.values() if isinstance(labels, str)]
        tables = [with_index_as_columns(table, named) for table in self.tables]
        first = tables[0]
        for name, table in zip(self.names, tables, strict=True):
            unshared = table.columns.symmetric_difference(first.columns)
            if len(unshared):
                raise InputError(
                    "Give all tables the same columns, with one row for each time point. Tables "
                    f"{self.names[0]!r} and {name!r} have {first.shape[1]} and {table.shape[1]} "
                    f"columns, and one lacks {quote_list(unshared, most=3)}."
                )
        return Log.from_frames(self.tables).attach_to(pd.concat(tables, ignore_index=True))

    def spread_design(self, design: DesignRequest) -> DesignRequest:
        """Return the design with its labels for the rows of the stacked table.

        By default each table is a block, and also a unit of its own unless it shares its key.
        """
        labels = {name: self.spread(value, name) for name, value in design.labels.items()}
        for argument in design.kind.labels_of_tables:
            if argument != design.kind.unit_argument:
                labels.setdefault(argument, self._repeat(range(1, len(self.tables) + 1)))
            elif argument not in labels or self._names_the_tables(labels[argument]):
                labels[argument] = self._repeat(self.names)
        return replace(design, labels=labels)

    def spread(self, labels: Any, argument: str) -> Any:
        """Turn one label or one sequence for each table into a label for each row.

        In place of a sequence of times, None counts the table's rows. nilearn gives that as the
        sample mask of a scan from which nothing was scrubbed.
        """
        labels = self._put_in_order(labels, argument)
        if not is_list_like(labels) or len(labels) != len(self.tables):
            return labels
        has_sequences = any(is_list_like(own) for own in labels)
        counts_all_rows = argument == "time" and all(own is None for own in labels)
        if not has_sequences and not counts_all_rows:
            return self._repeat(labels)
        parts = [
            np.arange(len(table)) if own is None else np.atleast_1d(own)
            for table, own in zip(self.tables, labels, strict=True)
        ]
        self._require_lengths(parts, argument)
        return np.concatenate(parts)

    def spread_subset(self, subset: Any) -> Any:
        """Turn a mask, a list of positions or None for each table into one mask."""
        if isinstance(subset, Mapping):
            subset = self._put_in_order(subset, "subset")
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

    def match(self, others: "Scans", argument: str) -> list[pd.DataFrame]:
        """Return one of the `others` for each table, with as many rows."""
        tables = others.tables
        if self._is_labelled and others._is_labelled:
            by_address = dict(zip(others._list_addresses(), tables, strict=True))
            if set(by_address) != set(self._list_addresses()):
                raise InputError(f"Give {argument} the same keys as the data.")
            tables = [by_address[address] for address in self._list_addresses()]
        if len(tables) != len(self.tables):
            raise InputError(
                f"Give {argument} a table for each of the data's {len(self.tables)}. It has "
                f"{len(tables)}."
            )
        self._require_lengths(tables, argument)
        return tables

    @property
    def _is_labelled(self) -> bool:
        return self.keys is not None or self.groups is not None

    def _list_addresses(self) -> list[tuple[Any, Any]]:
        """Each table's group, and its key or its place in that group."""
        groups = self.groups or [None] * len(self.tables)
        places = [groups[:place].count(group) for place, group in enumerate(groups)]
        return list(zip(groups, self.keys or places, strict=True))

    def _put_in_order(self, labels: Any, argument: str) -> Any:
        """Look up a mapping, or a Series with a label a table, by the tables' keys."""
        is_series = isinstance(labels, pd.Series) and not isinstance(labels.index, pd.RangeIndex)
        is_series_by_key = is_series and self.keys is not None and len(labels) < self._n_rows
        if not isinstance(labels, Mapping) and not is_series_by_key:
            return labels
        lacking = [name for name in self.names if self.keys is None or name not in labels]
        if lacking or (is_series and not labels.index.is_unique):
            raise InputError(
                f"Pass {argument} as a list, in the order of the tables. To match it by key, the "
                f"data must be a mapping, and {argument} must have each of its keys once."
            )
        return labels.loc[self.names] if is_series else [labels[name] for name in self.names]

    def _names_the_tables(self, labels: Any) -> bool:
        """Whether this is a word for what the tables are, such as 'subject', and no column's name.

        If the tables have a column of ids, it is more likely that name misspelt.
        """
        if not isinstance(labels, str):
            return False
        first = self.tables[0]
        ids = with_index_as_columns(first, [name for name in first.index.names if name is not None])
        has_ids = (ids.nunique() == 1).any()
        return labels not in ids.columns and not has_ids

    def _require_lengths(self, parts: Sequence[Any], argument: str) -> None:
        for name, table, part in zip(self.names, self.tables, parts, strict=True):
            if len(part) != len(table):
                raise InputError(
                    f"Give {argument} the same rows as the data, table by table. Table {name!r} "
                    f"has {len(table)} rows, and {argument} has {len(part)} for it."
                )

    @property
    def _n_rows(self) -> int:
        return sum(len(table) for table in self.tables)

    def _repeat(self, labels: Any) -> Any:
        sizes = [len(table) for table in self.tables]
        return pd.Series(labels).repeat(sizes).array


def _holds_tables(data: Any) -> bool:
    """Whether this is a list, a mapping or a 3-D array, whose items are all tables."""
    if isinstance(data, np.ndarray):
        return data.ndim == 3 and len(data) > 0
    if not isinstance(data, Mapping | list | tuple) or len(data) == 0:
        return False
    items = data.values() if isinstance(data, Mapping) else data
    return all(len(getattr(item, "shape", ())) == 2 for item in items)
