"""Turns whatever goes wrong in reading a file into an `InputError` that says where."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._data.provenance import Log


@contextmanager
def open_log(path: FilePath) -> Iterator[Log]:
    """Give a new log for this file, and put the file's name in any error that the block raises."""
    try:
        yield Log(Path(path).name)
    except OSError as error:
        raise InputError(
            f"Check the path and its permissions. Cannot read {path}: {error.strerror}."
        ) from None
    except MemoryError:
        raise InputError(
            f"Save only the rows and columns that you need. {path} does not fit in memory."
        ) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@contextmanager
def report_damage(kind: str) -> Iterator[None]:
    """Blame an unexpected error on the file, which should be a `kind` such as "an rds file".

    Libraries pass on whatever their parsers raise, so no narrower class would catch them all.
    """
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"Save the file again, or export it as CSV. This is not {kind}, or it is damaged "
            f"({error})."
        ) from None
