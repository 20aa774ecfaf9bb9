"""From the files and flags of `selgraph fit` to a model."""

from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.model import SelectiveGraphModel
from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.choosing import choose_columns, choose_rows, condition_columns
from selgraph._common.errors import InputError, quote_list, warn
from selgraph._data.formula import parse_formula
from selgraph._data.provenance import Log
from selgraph._data.repeats import check_repeated_subjects
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.matrix import read_matrix
from selgraph._files.options import Options
from selgraph._files.row_labels import require_distinct_ids
from selgraph._files.table import read, read_table

_READING_FLAGS = tuple(field.name for field in fields(Options))
# Each of these names a column that labels the rows.
_LABEL_FLAGS = ("clusters", "groups", "paired")
# The arguments of a model that say how its rows are treated.
_ROW_FLAGS = ("correlation", "ordinal", "missing", *_LABEL_FLAGS)
_FLAGS_THAT_NEED_ROWS = (*_ROW_FLAGS, "formula", "rows", "rh", "freesurfer", "covariates")


class _Table(NamedTuple):
    """All that was read from FILE. Only FreeSurfer's regions have `lobes`."""

    data: pd.DataFrame
    lobes: pd.Series | None


def build_model(arguments: Arguments) -> SelectiveGraphModel | SelectiveGroupModel:
    communities = read_communities(arguments)
    if "nobs" in arguments:
        return _build_from_matrix(arguments, communities)
    return _build_from_rows(arguments, communities)


def read_communities(arguments: Arguments) -> pd.Series | None:
    """Return the community of each node from the file of --communities, if there is one."""
    if "communities" not in arguments:
        return None
    path = arguments["communities"]
    table = read_table(path, index=False, transpose=False)
    n_columns = table.shape[1]
    if n_columns == 2:
        return table.set_index(table.columns[0]).iloc[:, 0]
    has_nodes_as_index = not isinstance(table.index, pd.RangeIndex)
    if n_columns == 1 and has_nodes_as_index:
        return table.iloc[:, 0]
    raise InputError(
        f"{path} must have two columns, node and community; it has {quote_list(table)}."
    )


def _build_from_matrix(arguments: Arguments, communities: pd.Series | None) -> SelectiveGraphModel:
    for name in _FLAGS_THAT_NEED_ROWS:
        if name in arguments:
            raise InputError(
                f"Leave out --{name}, or give the raw data without --nobs. --{name} needs rows, "
                "and with --nobs FILE is a matrix."
            )
    matrix = read_matrix(arguments["file"], **_collect_reading_options(arguments))
    nodes = _choose_nodes(list(matrix), arguments)
    chosen = matrix.loc[nodes, nodes]
    return SelectiveGraphModel.from_covariance(
        chosen,
        arguments["nobs"],
        communities=_drop_unchosen_nodes(communities, matrix, chosen),
        **pick_given(arguments, ("standardize",)),
    )


def _build_from_rows(
    arguments: Arguments, communities: pd.Series | None
) -> SelectiveGraphModel | SelectiveGroupModel:
    data, lobes = _read_rows(arguments)
    if communities is None:
        communities = lobes
    chosen = _choose_rows_and_columns(data, arguments)
    options = pick_given(arguments, (*_ROW_FLAGS, "standardize"))
    options["communities"] = _drop_unchosen_nodes(communities, data, chosen)

    model_class = SelectiveGroupModel if "groups" in arguments else SelectiveGraphModel
    if "formula" in arguments:
        return model_class.from_formula(arguments["formula"], chosen, **options)
    return model_class(chosen, **options)


def _collect_reading_options(arguments: Arguments) -> dict[str, Any]:
    """Return the arguments of a reader. Each --na-in gives a column, and then its codes."""
    codes_by_column: dict[str, list[str]] = {}
    for column, *codes in arguments.get("na_in", []):
        if not codes:
            raise InputError(f"--na-in needs a column and then its codes, but got only {column!r}.")
        codes_by_column.setdefault(column, []).extend(codes)
    return pick_given(arguments, _READING_FLAGS) | {"na_in": codes_by_column}


def _read_rows(arguments: Arguments) -> _Table:
    """Read FILE. A covariate of FreeSurfer's or of --covariates joins it if a flag names it."""
    reading_options = _collect_reading_options(arguments)
    if "rh" in arguments or "freesurfer" in arguments:
        brain = read_freesurfer(arguments["file"], arguments.get("rh"), **reading_options)
        data = brain.data
        lobes = brain.lobes
        log = Log.from_frames([data])
        side_tables = [brain.covariates]
    else:
        data, log = read(arguments["file"], Options.from_arguments(**reading_options))
        log.warn_about(_list_used_columns(list(data), arguments))
        lobes = None
        side_tables = []

    wanted = _list_named_columns(arguments) + condition_columns(arguments.get("rows", []))
    if "covariates" in arguments:
        path = arguments["covariates"]
        covariates, covariates_log = read(path, Options())
        covariates_log.warn_about([name for name in covariates if name in wanted])
        side_tables.append(_match_by_subject(covariates, data.index, path))
        log = Log.join([log, covariates_log])
    for table in side_tables:
        new_names = [name for name in table if name in wanted and name not in data]
        data = data.assign(**{name: table[name].array for name in new_names})
    return _Table(log.attach_to(data), lobes)


def _match_by_subject(covariates: pd.DataFrame, subjects: pd.Index, path: str) -> pd.DataFrame:
    """Return the row of `covariates` for each of the `subjects`. `path` is for messages."""
    if isinstance(covariates.index, pd.RangeIndex) or isinstance(subjects, pd.RangeIndex):
        raise InputError("Give both files a column of ids. --covariates matches rows by subject.")
    available_ids = require_distinct_ids(covariates.index, path)
    wanted_ids = subjects.get_level_values(-1).astype(str)
    absent_ids = wanted_ids.difference(available_ids)
    if not absent_ids.empty:
        raise InputError(
            f"Add a row for each subject, even if it is empty. {path} has no row for "
            f"{quote_list(absent_ids)}."
        )
    return covariates.set_axis(available_ids).loc[wanted_ids]


def _list_named_columns(arguments: Arguments) -> list[str]:
    """Return the names in --formula, with any ".", and those of the columns that label rows."""
    labels = list(pick_given(arguments, _LABEL_FLAGS).values())
    if "formula" not in arguments:
        return labels
    return [*parse_formula(arguments["formula"]).list_names(), *labels]


def _choose_nodes(names: list[str], arguments: Arguments) -> list[str]:
    return choose_columns(names, arguments.get("columns"), arguments.get("drop", []))


def _list_used_columns(names: list[str], arguments: Arguments) -> list[str]:
    """Return those of the file's columns that the model will use."""
    named = _list_named_columns(arguments)
    named_in_file = [name for name in named if name in names]
    formula_names_every_node = "formula" in arguments and "." not in named
    if formula_names_every_node:
        return _drop_repeats(named_in_file)
    return _drop_repeats(_choose_nodes(names, arguments) + named_in_file)


def _choose_rows_and_columns(data: pd.DataFrame, arguments: Arguments) -> pd.DataFrame:
    """Return the part of the table that the model gets, with a log of how it came about."""
    log = Log.from_frames([data])
    log.source = Path(arguments["file"]).name
    if not log.columns:
        log.columns = list(data)

    if "rows" in arguments:
        conditions = arguments["rows"]
        is_chosen = choose_rows(data, conditions)
        log.record(
            "rows-chosen",
            f"Kept {is_chosen.sum()} of {len(data)} rows, by {quote_list(conditions)}.",
        )
        data = data[is_chosen]
    chosen = data[_list_kept_columns(data, arguments)]

    # The model warns of repeated subjects itself, but only if it gets the column that shows them.
    allows_for_repeats = bool(pick_given(arguments, ["clusters", "paired"]))
    if not allows_for_repeats and not check_repeated_subjects(chosen):
        for note in check_repeated_subjects(data):
            log.doubt(note.code, note)
            warn(note)
    return log.attach_to(chosen)


def _list_kept_columns(data: pd.DataFrame, arguments: Arguments) -> list[str]:
    """Return the nodes, and the columns that other flags name.

    A column that --rows has left with one value is no node, unless --columns asks for it.
    """
    nodes = _choose_nodes(list(data), arguments)
    if "columns" not in arguments:
        tested = condition_columns(arguments.get("rows", []))
        constant = [name for name in tested if name in data and data[name].nunique() == 1]
        nodes = [name for name in nodes if name not in constant]
    named = [name for name in _list_named_columns(arguments) if name in data]
    return _drop_repeats(nodes + named)


def _drop_unchosen_nodes(
    communities: pd.Series | None, whole: pd.DataFrame, chosen: pd.DataFrame
) -> pd.Series | None:
    """Return the communities without the columns of the `whole` table that were left out."""
    if communities is None:
        return None
    left_out = whole.columns.difference(chosen.columns)
    is_left_out = communities.index.astype(str).isin(left_out)
    return communities[~is_left_out]


def _drop_repeats(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
