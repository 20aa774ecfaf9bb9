"""Text for consoles that lack some characters, as the code pages of Windows do.

selgraph's own printed words use only characters that all those consoles have, and a test checks
that. So only the user's own names can need an escape.
"""

import sys


def escape_for_console(text: str) -> str:
    """Write each character that `print` would fail on as its escape, and keep all others."""
    encoding = getattr(sys.stdout, "encoding", None)
    if not isinstance(encoding, str):  # a stream in memory takes any text
        return text
    try:
        return text.encode(encoding, errors="backslashreplace").decode(encoding)
    except LookupError:  # an editor's own console may name an encoding that Python lacks
        return text
