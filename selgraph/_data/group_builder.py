"""Builds the data of a comparison, from one table with labels or from a table for each group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Bools, Ints
from selgraph._data import frames, separate_tables
from selgraph._data.builder import build_from_node_table
from selgraph._data.group_data import GroupData
from selgraph._data.labels import as_text, attach_labels, require_labels, unused_name
from selgraph._data.network_data import NetworkData
from selgraph._data.node_table import NodeTable
from selgraph._data.options import DataOptions
from selgraph._data.ordinal import encode_ordered, find_ordinal_columns
from selgraph._data.provenance import Log
from selgraph._data.request import ModelRequest
from selgraph._data.scans import Scans
from selgraph._data.screening.subjects import check_subjects_across_groups
from selgraph._groups.groups import Group, in_group
from selgraph._samples.designs.request import DesignRequest

_NOBODY_PAIRED = warning_note(
    "nobody-paired",
    "Check that the ids are spelt alike in each group. No person is in two groups, so paired "
    "does nothing.",
)


def build_group_data(request: ModelRequest, groups: Any, paired: Any) -> GroupData:
    """Build each group's data. `groups` and `paired` are the model's arguments."""
    if not checks.flag("standardize", request.standardize):
        raise InputError(
            "Leave standardize at its default. Each group is always scaled on its own, or a "
            "difference in units would count as a difference in networks."
        )
    data, groups = separate_tables.name_two_tables(request.data, groups)
    request = replace(request, data=data)
    if separate_tables.is_flag(paired) and not paired:
        paired = None
    _require_comparable_design(request.options.design, paired)
    if separate_tables.is_flag(paired):
        paired = separate_tables.pair_by_position(data, groups)
    request, groups = _stack_scans(request, groups)
    data = request.node_choice.drop_unused_duplicates(request.data)
    frame, group_column = _attach_groups(data, groups)
    frame, person_column = attach_labels(frame, paired, "paired", isinstance(data, pd.DataFrame))
    frame, request = request.attach_to(frame)
    if group_column == person_column or group_column == request.options.design.unit_column:
        raise InputError(
            f"Use different columns. {group_column!r} holds the groups, so it cannot also be "
            "paired, clusters or a panel's person."
        )
    group_columns = (group_column,) if person_column is None else (group_column, person_column)
    options = replace(request.options, group_columns=group_columns)

    tables = {}
    used_rows = []
    for label, is_member in _find_members(frame[group_column]).items():
        rows = frame[is_member]
        with in_group(label):
            tables[label] = request.node_choice.for_rows(is_member).build_table(rows, options)
            used_rows.append(rows.iloc[tables[label].rows])
            if person_column is not None:
                _require_one_row_a_person(used_rows[-1][person_column])
    _require_same_nodes(tables)

    by_label = {}
    for label, table in _agree_on_ordinal_columns(tables, options).items():
        with in_group(label):
            by_label[label] = build_from_node_table(table, request.communities_of(table.nodes))
    return _link_groups(by_label, used_rows, person_column, options.design.unit_column)


def _require_comparable_design(design: DesignRequest, paired: Any) -> None:
    if design.kind.group_refusal is not None:
        raise InputError(design.kind.group_refusal)
    if paired is not None and design.kind.has_working_cov:
        raise InputError(
            "Leave out paired. A panel links a person's rows in different groups by itself, and a "
            "survey does so if they share their psu."
        )


def _stack_scans(request: ModelRequest, groups: Any) -> tuple[ModelRequest, Any]:
    """Turn a list of tables, or one such list for each group, into one table and its groups."""
    scans = Scans.find_by_group(request.data) if groups is None else Scans.find(request.data)
    if scans is None:
        return request, groups
    if scans.groups is not None:
        groups = pd.Categorical(list(map(as_text, scans.groups)), _spell_labels(list(request.data)))
    return request.stack_scans(scans), scans.spread(groups, "groups")


def _attach_groups(data: Any, groups: Any) -> tuple[pd.DataFrame, str]:
    """Return one table of all groups, and the name of the column that tells them apart."""
    if groups is None:
        return _stack_tables(data)
    frame, column = attach_labels(data, groups, "groups")
    assert column is not None
    return frame, column


def _stack_tables(tables: Any) -> tuple[pd.DataFrame, str]:
    if not isinstance(tables, Mapping):
        raise InputError(
            "Pass groups=, as a column's name or as one label for each row. Or pass data as a "
            "mapping from each group's label to its table."
        )
    labels = _spell_labels(list(tables))
    parts = {
        label: frames.as_frame(table, f"The table of group {label!r}")
        for label, table in zip(labels, tables.values(), strict=True)
    }
    for label in labels[1:]:
        subject = f"The tables of groups {labels[0]!r} and {label!r}"
        _require_same_columns(parts[labels[0]], parts[label], subject)
    empty = [label for label, part in parts.items() if len(part) == 0]
    if empty:
        raise InputError(
            f"Leave out the empty table. The table of group {quote_list(empty)} has no rows."
        )

    frame = Log.from_frames(parts.values()).attach_to(pd.concat(parts.values()))
    codes = np.repeat(np.arange(len(parts)), [len(part) for part in parts.values()])
    column = unused_name("groups", frame.columns)
    return frame.assign(**{column: pd.Categorical.from_codes(codes, pd.Index(labels))}), column


def _require_same_columns(first: pd.DataFrame, other: pd.DataFrame, subject: str) -> None:
    unshared = other.columns.symmetric_difference(first.columns)
    if len(unshared):
        raise InputError(
            f"Give all groups the same columns. {subject} have different columns: one lacks "
            f"{quote_list(unshared)}."
        )
    reordered = [name for name in other if _list_levels(other[name]) != _list_levels(first[name])]
    if reordered:
        raise InputError(
            f"Give all groups the same ordered categories. {subject} order the categories of "
            f"{quote_list(reordered)} differently."
        )


def _list_levels(column: pd.Series) -> list[object] | None:
    """Return the categories of an ordered column, and None for any other."""
    return list(column.cat.categories) if frames.is_ordered(column) else None


def _find_members(labels: pd.Series) -> dict[str, Bools]:
    """Return each group's rows, in the order of a categorical's categories or else sorted."""
    codes, found = pd.factorize(require_labels(labels, "group label"), sort=True)
    return {label: codes == code for code, label in enumerate(_spell_labels(list(found)))}


def _spell_labels(found: list[object]) -> list[str]:
    """Return the groups' labels as text. There must be two or more, and none alike."""
    labels = pd.Series([as_text(label) for label in found], dtype=object)
    if len(labels) < 2:
        only = f"only one, {labels[0]!r}" if len(labels) else "none"
        raise InputError(
            "For one network, use SelectiveGraphModel. A comparison needs at least two groups, "
            f"and the data have {only}."
        )
    alike = labels[labels.str.strip().duplicated(keep=False)]
    if len(alike):
        raise InputError(
            f"Merge the groups {quote_list(alike)}, or rename one. Their labels look alike."
        )
    return list(labels)


def _require_one_row_a_person(persons: pd.Series) -> None:
    require_labels(persons, "person label")
    repeated = persons[persons.duplicated()].unique()
    if len(repeated):
        raise InputError(
            "If persons have repeated rows within a group, pass them as clusters instead. paired "
            "allows one row for each person in a group, and these have more: "
            f"{quote_list(map(as_text, repeated), most=3)}."
        )


def _require_same_nodes(tables: dict[str, NodeTable]) -> None:
    """The '.' of a formula skips a column only in the groups where that column holds text."""
    nodes = [set(table.nodes) for table in tables.values()]
    unshared = set.union(*nodes) - set.intersection(*nodes)
    if unshared:
        raise InputError(
            f"Convert or leave out {quote_list(sorted(unshared))}. Some groups have numbers "
            "there, and others have text."
        )


def _agree_on_ordinal_columns(
    tables: dict[str, NodeTable], options: DataOptions
) -> dict[str, NodeTable]:
    """A column must not count as ordinal in one group only because that uses fewer values."""
    if options.correlation != "polychoric":
        return tables
    pooled = pd.concat(table.frame for table in tables.values())
    is_ordinal = find_ordinal_columns(pooled, encode_ordered(pooled), options.ordinal)
    options = replace(options, ordinal=list(pooled.columns[is_ordinal]))
    return {label: replace(table, options=options) for label, table in tables.items()}


def _link_groups(
    by_label: dict[str, NetworkData],
    used_rows: list[pd.DataFrame],
    person_column: str | None,
    unit_column: str | None,
) -> GroupData:
    """Work out which units of different groups are one person or one cluster."""
    all_rows = pd.concat(used_rows)
    group_ends = np.cumsum([len(rows) for rows in used_rows])
    owners = np.split(_number_owners(all_rows, person_column, unit_column), group_ends[:-1])
    groups = [
        Group.from_rows(label, data.sample, owner_of_row)
        for (label, data), owner_of_row in zip(by_label.items(), owners, strict=True)
    ]

    n_paired = None
    notes: list[Note] = []
    if person_column is not None:
        n_paired = int(np.count_nonzero(all_rows[person_column].value_counts() > 1))
        if n_paired == 0:
            notes.append(_NOBODY_PAIRED)
    elif not groups[0].units.design.has_repeated_units and unit_column is None:
        own_codes = {note.code for data in by_label.values() for note in data.check_notes}
        has_note = not own_codes.isdisjoint(["repeated-subjects", "stacked-imputations"])
        if not has_note:
            notes += check_subjects_across_groups(all_rows)
    return GroupData(by_label=by_label, n_paired=n_paired, pairing_notes=notes, groups=groups)


def _number_owners(rows: pd.DataFrame, person_column: str | None, unit_column: str | None) -> Ints:
    """Return each row's independent unit in the whole study: its cluster, its person, or itself."""
    if unit_column is not None:
        owners, _ = pd.factorize(rows[unit_column])
        if person_column is not None:
            _require_one_unit_a_person(rows[person_column], owners)
        return owners
    if person_column is not None:
        owners, _ = pd.factorize(rows[person_column])
        return owners
    return np.arange(len(rows))


def _require_one_unit_a_person(persons: pd.Series, units: Ints) -> None:
    n_units = pd.Series(units).groupby(persons.to_numpy(), sort=False).nunique()
    movers = n_units.index[n_units > 1]
    if len(movers):
        raise InputError(
            "Give each person one cluster. Clusters that share a person are not independent, and "
            f"these persons are in several clusters: {quote_list(map(as_text, movers), most=3)}."
        )
