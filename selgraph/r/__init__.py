"""R from Python, through rpy2: the R package `selgraph`, R objects, and checks against R."""

from typing import Any

from selgraph.r._compare import compare
from selgraph.r._session import from_r, run, start, to_r

__all__ = ["compare", "from_r", "run", "start", "to_r"]


def load_ipython_extension(ipython: Any) -> None:
    """`%load_ext selgraph.r` gives a notebook `%%R` cells with the R package attached."""
    start()
    ipython.extension_manager.load_extension("rpy2.ipython")
