"""From the files and flags of `selgraph fit` to a model."""

from pathlib import Path
from typing import Any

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
from selgraph._files.table import read, read_table

_READING = (
    "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
    "value_labels",
)  # fmt: skip
_LABELS = ("clusters", "groups", "paired")
_OF_ROWS = ("correlation", "ordinal", "missing", *_LABELS)


def model(arguments: Arguments) -> SelectiveGraphModel | SelectiveGroupModel:
    communities = _communities(arguments["communities"]) if "communities" in arguments else None
    if "nobs" in arguments:
        return _of_matrix(arguments, communities)
    data, lobes = _table(arguments)
    settings = pick_given(arguments, (*_OF_ROWS, "standardize"))
    chosen = _chosen(data, arguments)
    settings["communities"] = _of_chosen(
        lobes if communities is None else communities, data, chosen
    )
    kind = SelectiveGroupModel if "groups" in arguments else SelectiveGraphModel
    if "formula" in arguments:
        return kind.from_formula(arguments["formula"], chosen, **settings)
    return kind(chosen, **settings)


def _of_matrix(arguments: Arguments, communities: pd.Series | None) -> SelectiveGraphModel:
    if needless := pick_given(
        arguments, (*_OF_ROWS, "formula", "rows", "rh", "freesurfer", "covariates")
    ):
        raise InputError(f"--{next(iter(needless))} needs rows, and with --nobs FILE is a matrix.")
    matrix = read_matrix(arguments["file"], **_reading(arguments))
    nodes = _nodes(list(matrix), arguments)
    chosen = matrix.loc[nodes, nodes]
    return SelectiveGraphModel.from_covariance(
        chosen,
        arguments["nobs"],
        communities=_of_chosen(communities, matrix, chosen),
        **pick_given(arguments, ("standardize",)),
    )


def _reading(arguments: Arguments) -> dict[str, Any]:
    codes: dict[str, list[str]] = {}
    for name, *own in arguments.get("na_in", []):
        if not own:
            raise InputError(f"--na-in needs a column and then its codes, but got only {name!r}.")
        codes.setdefault(name, []).extend(own)
    return pick_given(arguments, _READING) | {"na_in": codes}


def _table(arguments: Arguments) -> tuple[pd.DataFrame, pd.Series | None]:
    """With any lobes. Covariates from beside the table join it only if they are named."""
    beside, lobes = [], None
    if "rh" in arguments or "freesurfer" in arguments:
        brain = read_freesurfer(arguments["file"], arguments.get("rh"), **_reading(arguments))
        data, lobes, log = brain.data, brain.lobes, Log.from_frames([brain.data])
        beside.append(brain.covariates)
    else:
        data, log = read(arguments["file"], Options.from_arguments(**_reading(arguments)))
        log.warn_about(_in_use(list(data), arguments))
    wanted = [*_named(arguments), *condition_columns(arguments.get("rows", []))]
    if "covariates" in arguments:
        covariates, own_log = read(arguments["covariates"], Options())
        own_log.warn_about([name for name in covariates if name in wanted])
        beside.append(_matched(covariates, data.index, arguments["covariates"]))
        log = Log.join([log, own_log])
    for table in beside:
        data = data.assign(**{n: table[n].array for n in table if n in wanted and n not in data})
    return log.attach_to(data), lobes


def _matched(table: pd.DataFrame, subjects: pd.Index, path: str) -> pd.DataFrame:
    if isinstance(table.index, pd.RangeIndex) or isinstance(subjects, pd.RangeIndex):
        raise InputError(
            "--covariates matches rows by subject, so both files need a column of ids."
        )
    own, wanted = (ids.get_level_values(-1).astype(str) for ids in (table.index, subjects))
    if own.has_duplicates:
        raise InputError(f"{path} repeats {quote_list(own[own.duplicated()])}.")
    if len(absent := wanted.difference(own)):
        raise InputError(
            f"{path} has no row for {quote_list(absent)}. Add one, even if it is empty."
        )
    return table.set_axis(own).loc[wanted]


def _named(arguments: Arguments) -> list[str]:
    """The columns that other flags ask for by name."""
    in_formula = parse_formula(arguments["formula"]).list_names() if "formula" in arguments else []
    return [*in_formula, *pick_given(arguments, _LABELS).values()]


def _nodes(names: list[str], arguments: Arguments) -> list[str]:
    return choose_columns(names, arguments.get("columns"), arguments.get("drop", []))


def _in_use(names: list[str], arguments: Arguments) -> list[str]:
    named = _named(arguments)
    free = _nodes(names, arguments) if "." in named or "formula" not in arguments else []
    return list(dict.fromkeys([*free, *(name for name in named if name in names)]))


def _chosen(data: pd.DataFrame, arguments: Arguments) -> pd.DataFrame:
    log = Log.from_frames([data])
    log.source, log.columns = Path(arguments["file"]).name, log.columns or list(data)
    conditions = arguments.get("rows", [])
    if conditions:
        is_chosen = choose_rows(data, conditions)
        log.record(f"Kept {is_chosen.sum()} of {len(data)} rows, by {quote_list(conditions)}.")
        data = data[is_chosen]
    chosen = data[_kept(data, arguments)]
    if not pick_given(arguments, ("clusters", "paired")) and not check_repeated_subjects(chosen):
        for note in check_repeated_subjects(data):  # in a column that the model will not see
            log.record(note)
            warn(note)
    return log.attach_to(chosen)


def _kept(data: pd.DataFrame, arguments: Arguments) -> list[str]:
    """A column that a condition has left with one value is no node, unless it is asked for."""
    tested = [name for name in condition_columns(arguments.get("rows", [])) if name in data]
    spent = [name for name in tested if data[name].nunique() == 1 and "columns" not in arguments]
    nodes = [name for name in _nodes(list(data), arguments) if name not in spent]
    return list(dict.fromkeys([*nodes, *(name for name in _named(arguments) if name in data)]))


def _of_chosen(communities: Any, whole: pd.DataFrame, chosen: pd.DataFrame) -> Any:
    """Without the columns that were left out."""
    if communities is None:
        return None
    return communities[
        ~communities.index.astype(str).isin(whole.columns.difference(chosen.columns))
    ]


def _communities(path: str) -> pd.Series:
    table = read_table(path, index=False, transpose=False)
    is_unlabelled = table.shape[1] == 1 and isinstance(table.index, pd.RangeIndex)
    if table.shape[1] not in (1, 2) or is_unlabelled:
        raise InputError(
            f"{path} must have two columns, node and community; it has {quote_list(table)}."
        )
    return (table.set_index(table.columns[0]) if table.shape[1] == 2 else table).iloc[:, 0]
