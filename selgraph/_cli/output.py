"""Where the output of both commands goes: files to the folder of --out, remarks to stderr."""

import sys
from pathlib import Path

from selgraph._cli.arguments import Arguments
from selgraph._common.errors import InputError, quote_list
from selgraph._storage.archive import replacing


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


def write_files(folder: Path, contents_by_name: dict[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents_by_name.items():
        with replacing(folder / name) as file:
            file.write(content)
