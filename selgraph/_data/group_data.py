"""From one table with labels, or several tables, to each group's checked data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Ints
from selgraph._data import frames, network_data
from selgraph._data.formula import take_subset
from selgraph._data.labels import as_text, attach_labels, require_labels, unused_name
from selgraph._data.network_data import NetworkData
from selgraph._data.node_table import DataOptions, NodeTable
from selgraph._data.ordinal import ordered_numbers, ordinal_columns
from selgraph._data.provenance import Log
from selgraph._data.repeats import repeated_subject_notes
from selgraph._groups.groups import Group, in_group

_NOBODY_TWICE = (
    "No person is in two groups, so paired does nothing. Check that ids are spelt alike in each."
)
# Makes the design of one group, from its rows and their places among all rows.
ChooseNodes = Callable[[pd.DataFrame, DataOptions, Bools], NodeTable]


@dataclass(frozen=True)
class GroupData:
    """`n_paired` counts the persons in several groups. Loaded results have no `groups`."""

    data: dict[str, NetworkData]
    n_paired: int | None
    own_notes: list[str]
    groups: list[Group] | None = None

    @property
    def first(self) -> NetworkData:
        """For what all groups have in common."""
        return next(iter(self.data.values()))

    @property
    def from_file(self) -> list[str]:
        return [note for own in self.data.values() for note in own.from_file]

    @property
    def notes(self) -> list[str]:
        return self.own_notes + merge_group_notes(
            {label: own.notes for label, own in self.data.items()}
        )


def merge_group_notes(notes: dict[str, list[str]]) -> list[str]:
    """Each note once, with the groups that it is about, unless those are all."""
    about: dict[str, list[str]] = {}
    for label, own in notes.items():
        for note in dict.fromkeys(own):
            about.setdefault(note, []).append(label)
    return [
        note if len(labels) == len(notes) else f"In group {quote_list(labels)}: {note}"
        for note, labels in about.items()
    ]


def build_group_data(
    data: Any,
    groups: Any,
    paired: Any,
    options: DataOptions,
    design_of: ChooseNodes,
    communities_of: Callable[[list[str]], Any],
    standardize: bool = True,
    subset: Any = None,
) -> GroupData:
    """`communities_of` is given the nodes."""
    if not checks.flag("standardize", standardize):
        raise InputError(
            "Groups are always scaled apart, or a difference in units would count as one in "
            "networks. Leave standardize at its default."
        )
    has_index = isinstance(data, pd.DataFrame)
    frame, by = _stacked(data) if groups is None else attach_labels(data, groups, "groups")
    frame, person = attach_labels(frame, paired, "paired", has_index)
    frame, cluster = attach_labels(frame, options.clusters, "clusters", has_index)
    assert by is not None
    if by in (person, cluster):
        raise InputError(f"{by!r} holds the groups, so it cannot also be paired or clusters.")
    frame = take_subset(frame, subset)
    options = replace(options, clusters=cluster, other_labels=(by, person or by))

    designs, labels = {}, {}
    for label, rows in _rows_by_group(frame[by]).items():
        with in_group(label):
            designs[label] = design = design_of(frame[rows], options, rows)
            labels[label] = frame[rows][design.kept]
            if person is not None:
                _require_once(require_labels(labels[label][person], "person"))
    _require_same_nodes(designs)
    prepared = {}
    for label, design in _with_common_ordinal(designs).items():
        with in_group(label):
            communities = communities_of(list(design.table.columns))
            prepared[label] = network_data.from_table(design, communities, standardize=True)

    used = pd.concat(labels.values())
    ends = np.cumsum([len(rows) for rows in labels.values()])[:-1]
    owners = np.split(_owners(used, person, cluster), ends)
    members = [
        _group(label, own, of_rows)
        for (label, own), of_rows in zip(prepared.items(), owners, strict=True)
    ]
    n_paired = None if person is None else int(np.sum(used[person].value_counts() > 1))
    notes = [_NOBODY_TWICE] if n_paired == 0 else []
    if person is None and cluster is None:
        notes += repeated_subject_notes(used)
    return GroupData(prepared, n_paired, notes, members)


def _stacked(tables: Any) -> tuple[pd.DataFrame, str]:
    if not isinstance(tables, Mapping):
        raise InputError(
            "Pass groups=, a column or one label a row; or pass data as a mapping from each "
            "group's label to its table."
        )
    labels = _distinct(list(tables))
    parts = [
        frames.as_frame(table, f"The table of group {label!r}")
        for label, table in zip(labels, tables.values(), strict=True)
    ]
    for label, part in zip(labels[1:], parts[1:], strict=True):
        where = f"The tables of groups {labels[0]!r} and {label!r}"
        if len(unshared := part.columns.symmetric_difference(parts[0].columns)):
            raise InputError(f"{where} have different columns: one lacks {quote_list(unshared)}.")
        if unlike := [name for name in part if _order(part[name]) != _order(parts[0][name])]:
            raise InputError(f"{where} order the categories of {quote_list(unlike)} differently.")
    if empty := [label for label, part in zip(labels, parts, strict=True) if not len(part)]:
        raise InputError(f"The table of group {quote_list(empty)} has no rows.")
    frame = Log.of(parts).attached(pd.concat(parts))
    codes = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    name = unused_name("groups", frame.columns)
    return frame.assign(**{name: pd.Categorical.from_codes(codes, pd.Index(labels))}), name


def _order(column: pd.Series) -> list[object] | None:
    return list(column.cat.categories) if frames.is_ordered(column) else None


def _rows_by_group(column: pd.Series) -> dict[str, Bools]:
    """In the order of a categorical's categories, and otherwise sorted."""
    codes, found = pd.factorize(require_labels(column, "group"), sort=True)
    return {label: codes == code for code, label in enumerate(_distinct(list(found)))}


def _distinct(found: list[object]) -> list[str]:
    labels = pd.Series([as_text(label) for label in found], dtype=object)
    if len(labels) < 2:
        only = f"only one, {labels[0]!r}" if len(labels) else "none"
        raise InputError(
            f"A comparison needs at least two groups, and the data have {only}. For one network, "
            "use SelectiveGraphModel."
        )
    if len(alike := labels[labels.str.strip().duplicated(keep=False)]):
        raise InputError(f"The groups {quote_list(alike)} look alike. Merge them, or rename one.")
    return list(labels)


def _require_once(persons: pd.Series) -> None:
    if len(repeated := persons[persons.duplicated()].unique()):
        raise InputError(
            f"Person {quote_list(map(as_text, repeated), most=3)} has more than one row. paired "
            "allows one a group; for repeated rows, pass the persons as clusters instead."
        )


def _require_same_nodes(designs: dict[str, NodeTable]) -> None:
    """The '.' of a formula passes over a column only in the groups where that holds text."""
    nodes = [set(design.table.columns) for design in designs.values()]
    if unshared := set.union(*nodes) - set.intersection(*nodes):
        raise InputError(
            f"{quote_list(sorted(unshared))} holds numbers in some groups and text in others. "
            "Convert it to numbers, or leave it out."
        )


def _with_common_ordinal(designs: dict[str, NodeTable]) -> dict[str, NodeTable]:
    """A column must not count as ordinal in one group only because that uses fewer values."""
    options = next(iter(designs.values())).options
    if options.correlation != "polychoric":
        return designs
    table = pd.concat(design.table for design in designs.values())
    is_ordinal = ordinal_columns(table, ordered_numbers(table), options.ordinal)
    options = replace(options, ordinal=list(table.columns[is_ordinal]))
    return {label: replace(design, options=options) for label, design in designs.items()}


def _owners(used: pd.DataFrame, person: str | None, cluster: str | None) -> Ints:
    """Each row's independent unit."""
    if cluster is None:
        return np.arange(len(used)) if person is None else pd.factorize(used[person])[0]
    owners = pd.factorize(used[cluster])[0]
    if person is not None:
        n_clusters = pd.Series(owners).groupby(used[person].to_numpy(), sort=False).nunique()
        if len(movers := n_clusters.index[n_clusters > 1]):
            raise InputError(
                f"Person {quote_list(map(as_text, movers), most=3)} is in several clusters, so "
                "those are not independent. Give each person one cluster."
            )
    return owners


def _group(label: str, data: NetworkData, owners_of_rows: Ints) -> Group:
    cells, owners = pd.factorize(owners_of_rows)  # in the order in which clusters are numbered
    return Group(label, data.sample, owners, np.bincount(cells))
