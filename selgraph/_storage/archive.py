"""The saved format: a zip of `record.json` and .npy arrays, with no pickle and no raw rows."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from tokenize import TokenError
from typing import IO, Any, TypeVar

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.memory import BYTES_PER_FLOAT, require_memory
from selgraph._common.types import FilePath, Floats
from selgraph._storage.writing import write_file
from selgraph._version import __version__

Fields = dict[str, Any]
_Read = TypeVar("_Read")

FORMAT_VERSION = 9
_FORMAT_NAME = "selgraph results"
_RECORD = "record.json"
_ARRAY_SUFFIX = ".npy"
_MOST_GROWTH = 20_000_000  # bytes by which a file may grow when it is unpacked
_BYTES_PER_JSON_BYTE = 30  # the most that parsed JSON takes in memory
# What reading a damaged file can raise.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, TokenError, EOFError, OSError,
    LookupError, ValueError, TypeError, RuntimeError, SyntaxError,
)  # fmt: skip


def save(path: FilePath, fields: Fields) -> None:
    """Write the fields to a file, which replaces any of that name only once it is whole."""
    write_file(path, lambda file: write(file, fields))


def write(file: IO[bytes], fields: Fields) -> None:
    """Write each array as a member of its own, and all other fields into the record."""
    header = {"format": _FORMAT_NAME, "format_version": FORMAT_VERSION, "written_by": __version__}
    arrays = {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}
    record = header | {name: value for name, value in fields.items() if name not in arrays}
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_RECORD), json.dumps(record, indent=1))
        for name, array in arrays.items():
            info = zipfile.ZipInfo(name + _ARRAY_SUFFIX)
            with archive.open(info, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read(file: IO[bytes], name: str, assemble: Callable[[Fields], _Read]) -> _Read:
    """Return what `assemble` makes of the file's fields. `name` is the file's, for messages."""
    with _reporting_damage(name):
        archive = zipfile.ZipFile(file)
    _require_plausible_size(archive, file.seek(0, os.SEEK_END), name)
    with _reporting_damage(name):
        fields = json.loads(archive.read(_RECORD))
        if fields["format"] != _FORMAT_NAME:
            raise ValueError("another format")
        is_newer = fields["format_version"] > FORMAT_VERSION
    if is_newer:
        raise InputError(
            f"Upgrade selgraph. {name} has format version {fields['format_version']}, and this "
            f"selgraph ({__version__}) reads up to version {FORMAT_VERSION}."
        )
    with _reporting_damage(name):
        for member in archive.infolist():
            if member.filename.endswith(_ARRAY_SUFFIX):
                field = member.filename.removesuffix(_ARRAY_SUFFIX)
                fields[field] = _read_array(archive.read(member))
        return assemble(fields)


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(
            f"Use another copy of the file, or fit the data again. {name} is damaged, or is not a "
            f"file of selgraph results ({error})."
        ) from None


def _require_plausible_size(archive: zipfile.ZipFile, n_bytes: int, name: str) -> None:
    """Go by the declared sizes, since zipfile never unpacks more of a member than those."""
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    unpacked = sum(sizes.values())
    if unpacked > n_bytes + _MOST_GROWTH:
        raise InputError(
            f"Use the file as selgraph wrote it. {name} unpacks to {unpacked // 10**6} MB, over "
            f"{_MOST_GROWTH // 10**6} MB more than its own size. selgraph does not compress its "
            "results, so this file was altered."
        )
    needed_bytes = 2 * unpacked + _BYTES_PER_JSON_BYTE * sizes.get(_RECORD, 0)
    require_memory(
        needed_bytes / BYTES_PER_FLOAT,
        f"Reading {name}",
        "Free some memory, if you trust the file.",
    )


def _read_array(content: bytes) -> Floats:
    """Size the array by the bytes that passed the zip's checksum, whatever its header claims."""
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind != "f":
        raise ValueError("an array does not hold numbers")
    values = np.frombuffer(content, dtype, offset=stream.tell()).astype(float)
    if not np.isfinite(values).all():
        raise ValueError("an array is not finite")
    return values.reshape(shape, order="F" if is_by_column else "C")


def require_shape(fields: Fields, name: str, *shape: int) -> Floats:
    """Return the field of this name, if it has this shape."""
    if np.shape(fields[name]) != shape:
        raise ValueError(f"{name} has the wrong shape")
    return fields[name]
