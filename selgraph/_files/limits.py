"""Limits on the size of a file, checked before the work is done: a small one can unpack to any.

See docs/files.md, 'Limits'.
"""

from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory

MOST_BYTES = 500_000_000
MOST_CELLS = 50_000_000

# The memory that reading takes, as measured, in floats of 8 bytes. A cell of text is a Python
# string in two lists.
_FLOATS_PER_TEXT_CELL = 20
_FLOATS_PER_BYTE = 1
# A table that is stored with its types takes about this many times less.
STORED_TABLE_SAVING = 4

_REMEDY = "Save only the rows and columns that you need."


def require_cells_within_limit(n_cells: int) -> None:
    if n_cells > MOST_CELLS:
        raise InputError(f"{_REMEDY} The table has over {MOST_CELLS:,} cells, which is the limit.")


def require_bytes_within_limit(n_unpacked_bytes: int) -> None:
    if n_unpacked_bytes > MOST_BYTES:
        raise InputError(
            f"{_REMEDY} The file unpacks to over {MOST_BYTES // 10**6} MB, which is the limit."
        )


def require_memory_to_read(*, n_cells: int = 0, n_bytes: int = 0) -> None:
    """Raise unless there is memory for this many cells of text and bytes of content."""
    n_floats = _FLOATS_PER_TEXT_CELL * n_cells + _FLOATS_PER_BYTE * n_bytes
    require_memory(n_floats, "Reading it", _REMEDY, InputError)
