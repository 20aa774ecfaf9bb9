"""Where the output of both commands goes: files to the folder of --out, remarks to stderr."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from selgraph._cli.arguments import FIGURE_FORMATS, Arguments
from selgraph._common.errors import InputError, quote_list, warn
from selgraph._common.notes import warning_note
from selgraph._storage.writing import Content, write_together


def tell_user(message: str) -> None:
    print(f"selgraph: {message}", file=sys.stderr)


def find_folder(arguments: Arguments) -> Path:
    """Return the folder of --out. A shell leaves the ~ of --out=~/results as it is."""
    return Path(arguments["out"]).expanduser()


def refuse_existing_files(folder: Path, names: list[str]) -> None:
    existing = [name for name in names if (folder / name).exists()]
    if existing:
        raise InputError(
            f"Pass --overwrite, or name another folder. {folder} already has "
            f"{quote_list(existing, most=3)}."
        )


def name_figure_files(figures: Iterable[str]) -> list[str]:
    """Return the names that the files of these figures have, in every format."""
    return [f"{figure}.{file_format}" for figure in figures for file_format in FIGURE_FORMATS]


def write_files(
    folder: Path, contents_by_name: Mapping[str, Content], optional_names: list[str]
) -> None:
    """Write all the files or none. `optional_names` are those that another run could have left.

    Such files are named and not removed, since the user may have made or changed them.
    """
    folder.mkdir(parents=True, exist_ok=True)
    write_together({folder / name: content for name, content in contents_by_name.items()})

    unwritten = [name for name in optional_names if name not in contents_by_name]
    stale = [name for name in unwritten if (folder / name).is_file()]
    if stale:
        text = (
            "Move the older files away, or give each analysis a folder of its own. This run did "
            f"not write {quote_list(stale, most=len(stale))} in {folder}, which may therefore "
            "show an earlier analysis."
        )
        warn(warning_note("stale-files", text))
