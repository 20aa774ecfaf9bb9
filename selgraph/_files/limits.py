"""A small file can unpack to any size, so these are checked before the work is done."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory

MOST_BYTES, MOST_CELLS = 500_000_000, 50_000_000
_PACKERS = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ\x00": lzma}
_CHUNK = 1 << 20
_FLOATS_PER_TEXT_CELL, _FLOATS_PER_BYTE = 20, 1  # measured: a cell is a Python string in two lists
_REMEDY = "Save only the rows and columns that you need."


def require_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"The table has over {MOST_CELLS:,} cells, which is the limit. {_REMEDY}")


def require_room(n_cells: int, n_bytes: int = 0) -> None:
    floats = _FLOATS_PER_TEXT_CELL * n_cells + _FLOATS_PER_BYTE * n_bytes
    require_memory(floats, "Reading it", _REMEDY, InputError)


def require_unpackable(n_bytes: int) -> None:
    if n_bytes > MOST_BYTES:
        raise InputError(
            f"It unpacks to over {MOST_BYTES // 10**6} MB, which is the limit. {_REMEDY}"
        )


def zipped_size(content: bytes) -> int:
    """Python's zipfile never unpacks more of a member than is declared here."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return sum(member.file_size for member in archive.infolist())


def unpacked(content: bytes) -> bytes:
    """Without its gzip, bzip2 or xz packing. It is measured first, and nothing is kept of that."""
    packer = next((packer for mark, packer in _PACKERS.items() if content.startswith(mark)), None)
    if packer is None:
        return content
    try:
        with packer.open(io.BytesIO(content)) as stream:
            while stream.read(_CHUNK):
                require_unpackable(stream.tell())
            require_room(0, stream.tell())
        return packer.decompress(content)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"It is packed, but damaged ({error}).") from None


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Libraries pass on whatever their own parsers raise."""
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"This is not {kind}, or it is damaged ({error}).") from None
