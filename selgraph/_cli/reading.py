"""Reads FILE, and joins to it the columns of --covariates and FreeSurfer's covariates."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

import pandas as pd

from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.matching import are_matched_by_order, match_by_order, match_by_subject
from selgraph._cli.output import tell_user
from selgraph._common.errors import InputError
from selgraph._data.provenance import Log
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.options import Options
from selgraph._files.table import read

_READING_FLAGS = tuple(field.name for field in fields(Options))


class JoinedTable(NamedTuple):
    """The `data` of all files. Only FreeSurfer's regions have `lobes`.

    The `side_columns` are those that did not come from FILE's own table. `log` has the
    remarks on all files, and `unwarned` each file's own, unless its reader has warned of them.
    """

    data: pd.DataFrame
    log: Log
    unwarned: list[Log]
    lobes: pd.Series | None
    side_columns: list[str]


def collect_reading_options(arguments: Arguments) -> dict[str, Any]:
    """Return the arguments of a reader. Each --na-in gives a column, and then its codes."""
    codes_by_column: dict[str, list[str]] = {}
    for column, *codes in arguments.get("na_in", []):
        if not codes:
            raise InputError(f"--na-in needs a column and then its codes, but got only {column!r}.")
        codes_by_column.setdefault(column, []).extend(codes)
    return pick_given(arguments, _READING_FLAGS) | {"na_in": codes_by_column}


def read_files(arguments: Arguments, wanted: list[str]) -> JoinedTable:
    """`wanted` are the columns that the flags name."""
    options = Options.from_arguments(**collect_reading_options(arguments))
    if "covariates" not in arguments:
        return _read_main_file(arguments, options.na_in)

    # A first reading tells which columns it has, and so which file each --na-in is for.
    path = arguments["covariates"]
    second_columns = read_second_file(path, options, Options())[0].columns
    second_codes = {name: codes for name, codes in options.na_in.items() if name in second_columns}
    main_codes = {name: codes for name, codes in options.na_in.items() if name not in second_codes}
    table = _read_main_file(arguments, main_codes)
    shared_codes = {name: codes for name, codes in second_codes.items() if name in table.data}
    if shared_codes:
        table = _read_main_file(arguments, main_codes | shared_codes)

    id_name = table.data.index.names[-1]
    own_options = Options(
        index=id_name if id_name in second_columns else None,
        na_values=options.na_values,
        na_in=second_codes,
        value_labels=options.value_labels,
    )
    covariates, log = read_second_file(path, options, own_options)
    matched = _match_rows(covariates, table.data, wanted, path)
    table = table._replace(log=Log.join([table.log, log]), unwarned=[*table.unwarned, log])
    return _join(table, matched)


def read_second_file(path: str, of_main_file: Options, own: Options) -> tuple[pd.DataFrame, Log]:
    """Read a file that may or may not be spelt as FILE is.

    FILE's separator, decimal mark and encoding are used where the file leaves its own open.
    """
    like_main_file = replace(
        own, sep=of_main_file.sep, decimal=of_main_file.decimal, encoding=of_main_file.encoding
    )
    try:
        data, log = read(path, own)
    except InputError as first_error:
        try:
            return read(path, like_main_file)
        except InputError:
            raise first_error from None
    if of_main_file.encoding and any(each.code == "encoding-guessed" for each in log.remarks):
        return read(path, replace(own, encoding=of_main_file.encoding))
    return data, log


def _match_rows(
    covariates: pd.DataFrame, data: pd.DataFrame, wanted: list[str], path: str
) -> pd.DataFrame:
    if not are_matched_by_order(covariates, data):
        return match_by_subject(covariates, data.index, path)
    matched = match_by_order(covariates, data, wanted, path)
    tell_user(f"matched the {len(data)} rows of {path} to those of FILE by their order")
    return matched


def _read_main_file(arguments: Arguments, na_in: Mapping[str, list[str]]) -> JoinedTable:
    reading_options = collect_reading_options(arguments)
    reading_options["na_in"] = na_in
    if "rh" in arguments or "freesurfer" in arguments:
        brain = read_freesurfer(arguments["file"], arguments.get("rh"), **reading_options)
        regions = JoinedTable(
            data=brain.data,
            log=Log.from_frames([brain.data]),
            unwarned=[],
            lobes=brain.lobes,
            side_columns=[],
        )
        return _join(regions, brain.covariates)
    data, log = read(arguments["file"], Options.from_arguments(**reading_options))
    return JoinedTable(data=data, log=log, unwarned=[log], lobes=None, side_columns=[])


def _join(table: JoinedTable, side_table: pd.DataFrame) -> JoinedTable:
    """Add the columns that the table lacks. The rows of both are in one order."""
    taken = {*table.data.columns, *table.data.index.names}
    names = [name for name in side_table.columns if name not in taken]
    data = pd.concat([table.data, side_table[names].set_axis(table.data.index)], axis=1)
    return table._replace(data=data, side_columns=table.side_columns + names)
