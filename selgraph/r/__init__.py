"""R from Python, through rpy2: the R package `selgraph`, R objects, and checks against R."""

from typing import TYPE_CHECKING

from selgraph.r._compare import compare
from selgraph.r._session import from_r, run, start, to_r

if TYPE_CHECKING:  # IPython is optional
    from IPython.core.interactiveshell import InteractiveShell

__all__ = ["compare", "from_r", "run", "start", "to_r"]


def load_ipython_extension(ipython: "InteractiveShell") -> None:
    """Give a notebook `%%R` cells with the R package attached.

    IPython calls this function on `%load_ext selgraph.r`.

    Parameters
    ----------
    ipython : InteractiveShell
        The shell that loads the extension.

    Raises
    ------
    ImportError
        If R cannot be started, as in `start`.
    """
    start()
    assert ipython.extension_manager is not None  # it is what calls this function
    ipython.extension_manager.load_extension("rpy2.ipython")
