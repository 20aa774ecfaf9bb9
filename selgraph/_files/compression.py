"""Unpacks a file that gzip, bzip2 or xz has compressed."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from types import ModuleType

from selgraph._common.errors import InputError
from selgraph._files import limits

# The keys are regular expressions. The digit of bzip2 is its level.
_COMPRESSORS_BY_SIGNATURE = {
    rb"\x1f\x8b": gzip,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2,
    rb"\xfd7zXZ\x00": lzma,
}
_CHUNK_BYTES = 2**20


def decompress(content: bytes) -> bytes:
    """Return the unpacked bytes, or `content` itself if it is not compressed."""
    for signature, compressor in _COMPRESSORS_BY_SIGNATURE.items():
        if re.match(signature, content):
            try:
                _require_room_to_unpack(content, compressor)
                return compressor.decompress(content)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(
                    f"Use another copy of the file. It is compressed, but damaged ({error})."
                ) from None
    return content


def _require_room_to_unpack(content: bytes, compressor: ModuleType) -> None:
    """Measure the unpacked size a chunk at a time, keeping none of the chunks."""
    with compressor.open(io.BytesIO(content)) as stream:
        while stream.read(_CHUNK_BYTES):
            limits.require_bytes_within_limit(stream.tell())
        limits.require_memory_to_read(n_bytes=stream.tell())
