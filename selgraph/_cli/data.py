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
from selgraph._cli.designs import build_design, find_design_columns
from selgraph._cli.matching import are_matched_by_order, match_by_order, match_by_subject
from selgraph._cli.output import tell_user
from selgraph._cli.wording import spell_flag
from selgraph._common.errors import InputError, quote_list, suggest_nearest, warn
from selgraph._common.notes import warning_note
from selgraph._common.types import Bools
from selgraph._data.formula import parse_formula
from selgraph._data.labels import with_index_as_columns
from selgraph._data.options import DataOptions
from selgraph._data.provenance import Log
from selgraph._data.repeats import check_repeated_subjects
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.matrix import read_matrix
from selgraph._files.options import Options
from selgraph._files.spelling import ALWAYS_MISSING
from selgraph._files.table import read, read_table
from selgraph._samples.designs.registry import Design

_READING_FLAGS = tuple(field.name for field in fields(Options))
# Each of these names a column that labels the rows.
_LABEL_FLAGS = ("clusters", "groups", "paired")
# The arguments of a model that say how its rows are treated.
_ROW_FLAGS = ("correlation", "ordinal", "missing", *_LABEL_FLAGS)
_FLAGS_THAT_NEED_ROWS = (*_ROW_FLAGS, "design", "formula", "rows", "rh", "freesurfer", "covariates")


class _Table(NamedTuple):
    """All that was read from FILE. Only FreeSurfer's regions have `lobes`.

    The `confounds` came from a second table, and are no nodes unless --columns names them.
    """

    data: pd.DataFrame
    lobes: pd.Series | None
    confounds: list[str]


def build_model(arguments: Arguments) -> SelectiveGraphModel | SelectiveGroupModel:
    design = build_design(arguments)
    communities = read_communities(arguments)
    if "nobs" in arguments:
        return _build_from_matrix(arguments, communities)
    return _build_from_rows(arguments, communities, design)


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
    arguments: Arguments, communities: pd.Series | None, design: Design | None
) -> SelectiveGraphModel | SelectiveGroupModel:
    table = _read_rows(arguments)
    if communities is None:
        communities = table.lobes
    chosen, subset = _choose_rows_and_columns(table, arguments)
    options = pick_given(arguments, (*_ROW_FLAGS, "standardize"))
    options["design"] = design
    options["communities"] = _drop_unchosen_nodes(communities, table.data, chosen)

    model_class = SelectiveGroupModel if "groups" in arguments else SelectiveGraphModel
    if "formula" in arguments:
        return model_class.from_formula(arguments["formula"], chosen, subset=subset, **options)
    if subset is None:
        return model_class(chosen, **options)
    # Only a formula takes a subset. Its default for missing values and its "." would drop rows
    # and columns that the model otherwise refuses.
    options.setdefault("missing", DataOptions.missing)
    nodes = chosen.columns.difference(_list_named_columns(arguments), sort=False)
    return model_class.from_formula(_write_formula(nodes), chosen, subset=subset, **options)


def _write_formula(nodes: pd.Index) -> str:
    """Return a formula that lists these nodes, whatever characters their names have."""
    escaped = [name.replace("\\", "\\\\").replace("'", "\\'") for name in nodes]
    return " + ".join(f"Q('{name}')" for name in escaped) or "."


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
        data = _copy_from_index(data, list(find_design_columns(arguments).values()))
        log.warn_about(_list_used_columns(list(data), arguments))
        lobes = None
        side_tables = []

    wanted = _list_named_columns(arguments) + condition_columns(arguments.get("rows", []))
    own_columns = list(data)
    is_by_order = False
    if "covariates" in arguments:
        path = arguments["covariates"]
        covariates, covariates_log = _read_covariates(path, wanted)
        is_by_order = are_matched_by_order(covariates, data)
        if is_by_order:
            side_tables.append(match_by_order(covariates, data, wanted, path))
            tell_user(f"matched the {len(data)} rows of {path} to those of FILE by their order")
        else:
            side_tables.append(match_by_subject(covariates, data.index, path))
        log = Log.join([log, covariates_log])
    for table in side_tables:
        new_names = [name for name in table if name in wanted and name not in data]
        data = data.assign(**{name: table[name].array for name in new_names})
    _require_design_columns(data, arguments)

    confounds = []
    if is_by_order or "design" in arguments:
        confounds = [name for name in data if name not in own_columns]
    return _Table(log.attach_to(data), lobes, confounds)


def _read_covariates(path: str, wanted: list[str]) -> tuple[pd.DataFrame, Log]:
    """Read the file of --covariates, and warn of what bears on the `wanted` columns."""
    covariates, log = read(path, Options())
    used = [name for name in covariates if name in wanted]
    log.warn_about(used)
    if not used:
        text = (
            "Name the covariates to adjust for, as in --formula '. ~ age + motion'. No option "
            f"names a column of {path}, so --covariates does nothing."
        )
        warn(warning_note("option-ignored", text))
    return covariates, log


def _copy_from_index(data: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Give the table a column for each of these that the reader took for its ids.

    Ids keep their spelling, so all the rows whose id is NA would pass for one person.
    """
    copied = with_index_as_columns(data, names)
    for name in copied.columns.difference(data.columns):
        is_missing = copied[name].astype(str).str.lower().isin(ALWAYS_MISSING)
        copied[name] = copied[name].mask(is_missing)
    return copied


def _require_design_columns(data: pd.DataFrame, arguments: Arguments) -> None:
    """The model would look for a near name only among the columns that were chosen."""
    names = [*data.columns, *filter(None, data.index.names)]
    for flag, column in find_design_columns(arguments).items():
        if column not in names:
            raise InputError(
                f"Give {spell_flag(flag)} the name of a column. The data have no column "
                f"{column!r}.{suggest_nearest(column, names)}"
            )


def _list_named_columns(arguments: Arguments) -> list[str]:
    """Return the names in --formula, with any ".", and those of the columns that label rows."""
    labels = list(pick_given(arguments, _LABEL_FLAGS).values())
    labels += find_design_columns(arguments).values()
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


def _choose_rows_and_columns(
    table: _Table, arguments: Arguments
) -> tuple[pd.DataFrame, Bools | None]:
    """Return the part of the table that the model gets, with its log, and the model's `subset`.

    A design gets every row. Those that --rows leaves out still count as steps in time, and tell a
    survey of all its sampling units.
    """
    data = table.data
    log = Log.from_frames([data])
    log.source = Path(arguments["file"]).name
    if not log.columns:
        log.columns = list(data)

    is_chosen = None
    if "rows" in arguments:
        conditions = arguments["rows"]
        is_chosen = choose_rows(data, conditions)
        log.record(
            "rows-chosen",
            f"Kept {is_chosen.sum()} of {len(data)} rows, by {quote_list(conditions)}.",
        )
        data = data[is_chosen]
    columns = _list_kept_columns(data, table.confounds, arguments)
    if "design" in arguments:
        return log.attach_to(table.data[columns]), is_chosen
    chosen = data[columns]

    # The model warns of repeated subjects itself, but only if it gets the column that shows them.
    allows_for_repeats = bool(pick_given(arguments, ["clusters", "paired"]))
    if not allows_for_repeats and not check_repeated_subjects(chosen):
        for note in check_repeated_subjects(data):
            log.doubt(note.code, note)
            warn(note)
    return log.attach_to(chosen), None


def _list_kept_columns(data: pd.DataFrame, confounds: list[str], arguments: Arguments) -> list[str]:
    """Return the nodes, and the columns that other flags name.

    A confound, or a column that --rows has left with one value, is no node unless --columns asks
    for it.
    """
    nodes = _choose_nodes(list(data), arguments)
    if "columns" in arguments:
        # A pattern or an open range is meant for the columns of FILE.
        left_out = [name for name in confounds if name not in arguments["columns"]]
    else:
        tested = condition_columns(arguments.get("rows", []))
        constant = [name for name in tested if name in data and data[name].nunique() == 1]
        left_out = constant + confounds
    nodes = [name for name in nodes if name not in left_out]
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
