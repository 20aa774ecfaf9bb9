"""numba's disk cache of compiled loops, made so that no fault of the disk can stop a fit.

A full disk, or a file that a crash has emptied, costs a run its start-up time and no more.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_LENGTH = hashlib.sha256().digest_size


class OptionalCache(FunctionCache):
    """The cache of one function. What it cannot read is compiled again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise nearly any kind
            self._empty_index()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # saving reads the index too
            self._empty_index()  # the index is written first, and must not point to older code

    def _empty_index(self) -> None:
        with suppress(OSError):
            self.flush()


class _CheckedFiles(IndexDataCacheFile):
    """Files that end in a checksum. Damaged machine code would load, and then crash the process."""

    def _dump(self, obj: Any) -> bytes:
        content: bytes = super()._dump(obj)
        return content + hashlib.sha256(content).digest()

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        content = stored[:-_CHECKSUM_LENGTH]
        if hashlib.sha256(content).digest() != stored[-_CHECKSUM_LENGTH:]:
            return None  # as for code that was never saved
        return pickle.loads(content)
