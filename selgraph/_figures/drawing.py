"""A figure that is drawn only when its file is wanted."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from selgraph._figures.axes import off_screen

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes

# Without a date in it, the same figure is the same file.
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Drawing:
    """A caption, and a function that draws a new figure and returns its Axes."""

    caption: str
    draw: Callable[[], "Axes | list[Axes]"]

    def render(self, file_format: str) -> bytes:
        file = io.BytesIO()
        with off_screen():
            first_axes = np.ravel(np.array(self.draw(), dtype=object))[0]
            metadata = _NO_DATE.get(file_format, {})
            first_axes.figure.savefig(file, format=file_format, dpi=200, metadata=metadata)
        return file.getvalue()
