"""From the files and flags of `selgraph fit` to a model."""

import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import patsy

from selgraph._api import model
from selgraph._api.group_model import SelectiveGroupModel, build_group_model
from selgraph._api.model import SelectiveGraphModel
from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.choosing import choose_columns, choose_rows, condition_columns
from selgraph._cli.designs import build_design, find_design_columns
from selgraph._cli.reading import JoinedTable, collect_reading_options, read_files, read_second_file
from selgraph._cli.wording import spell_flag
from selgraph._common.errors import InputError, quote_list, suggest_nearest, warn
from selgraph._common.notes import warning_note
from selgraph._common.types import Bools
from selgraph._data.formula import parse_formula
from selgraph._data.node_choice import AllColumns, NodeChoice, PatsyFormula
from selgraph._data.options import DataOptions
from selgraph._data.request import ModelRequest
from selgraph._files.matrix import read_matrix
from selgraph._files.options import Options
from selgraph._samples.designs.registry import Design

# Each of these names a column that labels the rows.
_LABEL_FLAGS = ("clusters", "groups", "paired")
_FLAGS_THAT_NEED_ROWS = (
    "correlation", "ordinal", "missing", *_LABEL_FLAGS, "design", "formula", "rows", "rh",
    "freesurfer", "covariates",
)  # fmt: skip
_LARGEST_PRINTED_TABLE = 200_000  # bytes


def build_model(arguments: Arguments) -> SelectiveGraphModel | SelectiveGroupModel:
    design = build_design(arguments)
    communities = read_communities(arguments)
    if "nobs" in arguments:
        return _build_from_matrix(arguments, communities)
    try:
        return _build_from_rows(arguments, communities, design)
    except InputError:
        if not _holds_correlations(arguments):
            raise
    # Read as rows, a paper's table fails on its stars or its blanks, which are not the cause.
    raise InputError(
        "Fit a matrix with --nobs N. FILE reads as a symmetric matrix of correlations, and not as "
        "observations."
    )


def _holds_correlations(arguments: Arguments) -> bool:
    with suppress(InputError, OSError), warnings.catch_warnings(action="ignore"):
        if Path(arguments["file"]).expanduser().stat().st_size <= _LARGEST_PRINTED_TABLE:
            matrix = read_matrix(arguments["file"]).to_numpy()
            return bool(np.array_equal(matrix, matrix.T) and np.abs(matrix).max() <= 1)
    return False


def read_communities(arguments: Arguments) -> pd.Series | None:
    """Return the community of each node from the file of --communities, if there is one."""
    if "communities" not in arguments:
        return None
    path = arguments["communities"]
    of_main_file = Options(encoding=arguments.get("encoding"), sep=arguments.get("sep"))
    table, log = read_second_file(path, of_main_file, Options(index=False, transpose=False))
    log.warn_about(table.columns)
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
    matrix = read_matrix(arguments["file"], **collect_reading_options(arguments))
    nodes = choose_columns(list(matrix), arguments.get("columns"), arguments.get("drop", []))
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
    """The model gets every column, since its checks also read those that are no nodes."""
    named = _list_named_columns(arguments)
    conditions = arguments.get("rows", [])
    wanted = [*named, *condition_columns(conditions)]
    table = read_files(arguments, wanted)
    _require_design_columns(table.data, arguments)
    is_chosen = choose_rows(table.data, conditions) if conditions else None
    nodes = _choose_nodes(table, is_chosen, arguments)
    _warn_about_files(table, nodes, wanted, arguments)

    log = replace(table.log, source=Path(arguments["file"]).name)
    log.columns = log.columns or list(table.data)
    if is_chosen is not None:
        kept = f"Kept {is_chosen.sum()} of {len(is_chosen)} rows"
        log.record("rows-chosen", f"{kept}, by {quote_list(conditions)}.")

    chosen = set(nodes)
    set_aside = [name for name in table.data if name not in chosen]
    request = ModelRequest(
        data=log.attach_to(table.data[nodes + set_aside]),
        node_choice=_read_formula(arguments),
        options=replace(_collect_data_options(arguments, design), set_aside=tuple(set_aside)),
        subset=is_chosen,
        communities=table.lobes if communities is None else communities,
        standardize=arguments.get("standardize", True),
    )
    if "groups" in arguments:
        return build_group_model(request, arguments["groups"], arguments.get("paired"))
    return model.build_model(request)


def _read_formula(arguments: Arguments) -> NodeChoice:
    if "formula" not in arguments:
        return AllColumns()
    return PatsyFormula(parse_formula(arguments["formula"]), patsy.EvalEnvironment([{"pd": pd}]))


def _collect_data_options(arguments: Arguments, design: Design | None) -> DataOptions:
    return DataOptions.from_arguments(
        missing=arguments.get("missing", "drop" if "formula" in arguments else DataOptions.missing),
        correlation=arguments.get("correlation", DataOptions.correlation),
        ordinal=arguments.get("ordinal"),
        clusters=arguments.get("clusters"),
        design=design,
    )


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


def _choose_nodes(table: JoinedTable, is_chosen: Bools | None, arguments: Arguments) -> list[str]:
    """Return the columns that --columns and --drop leave, which a formula may narrow further.

    A second table's column, or one that --rows has left with one value, is no node unless --columns
    asks for it.
    """
    data = table.data
    side_columns = set(table.side_columns)
    listed = arguments.get("columns")
    nodes = choose_columns(
        [name for name in data if name not in side_columns],
        listed,
        arguments.get("drop", []),
        ids=[name for name in data.index.names if name is not None and name not in data],
        others=table.side_columns,
    )
    _refuse_ids_as_nodes(data.index, arguments)
    if listed is not None or is_chosen is None:
        return nodes
    tested = [name for name in condition_columns(arguments["rows"]) if name in data]
    constant = [name for name in tested if data[name][is_chosen].nunique() == 1]
    return [name for name in nodes if name not in constant]


def _refuse_ids_as_nodes(ids: pd.Index, arguments: Arguments) -> None:
    for name in arguments.get("columns", []):
        if name in ids.names and name not in _list_named_columns(arguments):
            raise InputError(
                f"Leave {name!r} out of --columns, or name another column in --index. It was "
                "taken for the ids of the rows."
            )


def _warn_about_files(
    table: JoinedTable, nodes: list[str], wanted: list[str], arguments: Arguments
) -> None:
    """Warn of the readers' doubts about the columns in use. `wanted` are those that flags name."""
    formula_names_every_node = "formula" in arguments and "." not in wanted
    used = set(wanted) if formula_names_every_node else {*wanted, *nodes}
    for log in table.unwarned:
        log.warn_about([name for name in log.columns if name in used])

    # The file of --covariates is read last, so the last log lists its columns.
    if "covariates" in arguments and used.isdisjoint(table.unwarned[-1].columns):
        text = (
            "Name the covariates to adjust for, as in --formula '. ~ age + motion'. No option "
            f"names a column of {arguments['covariates']}, so --covariates does nothing."
        )
        warn(warning_note("option-ignored", text))


def _drop_unchosen_nodes(
    communities: pd.Series | None, whole: pd.DataFrame, chosen: pd.DataFrame
) -> pd.Series | None:
    """Return the communities without the columns of the `whole` table that were left out."""
    if communities is None:
        return None
    left_out = whole.columns.difference(chosen.columns)
    is_left_out = communities.index.astype(str).isin(left_out)
    return communities[~is_left_out]
