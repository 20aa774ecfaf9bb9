"""Starts the embedded R, gives it the R package, and passes values both ways."""

import atexit
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from selgraph._api.loading import Results
from selgraph._bridge import fits, requests, wire
from selgraph._data.r_objects import is_r_object, r_function

_HOW_TO_INSTALL = (
    "selgraph.r needs R (https://www.r-project.org) with its packages generics and jsonlite, and "
    'rpy2: run pip install ".[r]" in the selgraph source folder. With R older than 4.5, also run '
    'pip install "rpy2-rinterface<3.6.6". The rest of selgraph works without R.'
)
# The package is installed afresh, so that it always matches this Python package.
_ATTACH = """function(source, transport) {
  absent <- Filter(function(x) !requireNamespace(x, quietly = TRUE), c("generics", "jsonlite"))
  if (length(absent)) return(paste("R has no package", absent[1]))
  if (isNamespaceLoaded("reticulate") && reticulate::py_available()) {
    return("reticulate is running in this process, and cannot share it with rpy2")
  }
  if (!isNamespaceLoaded("selgraph")) {
    dir.create(folder <- tempfile("library"))
    flags <- c("--no-test-load", "--no-byte-compile", paste0("--library=", shQuote(folder)))
    log <- system2(file.path(R.home("bin"), "R"), c("CMD INSTALL", flags, shQuote(source)),
                   stdout = TRUE, stderr = TRUE)
    if (!is.null(attr(log, "status"))) return(paste(log, collapse = "\\n"))
    .libPaths(c(folder, .libPaths()))
  }
  options(selgraph.transport = transport)
  library(selgraph)
  character()
}"""


def start() -> None:
    """Start R in this process and attach the R package. The other functions do so on use."""
    _exposed_transport()


@cache
def _exposed_transport() -> Any:
    """The cache keeps it alive: R aborts if it calls a function that Python has collected."""
    if "rpycall" in sys.modules:
        raise ImportError(
            "This Python is running inside R, through reticulate, and rpy2 would crash it. "
            "Use the R package directly."
        )
    library_path = os.environ.get("LD_LIBRARY_PATH")
    try:
        from rpy2 import rinterface

        rinterface.initr(interactive=False)
    except Exception as error:  # a missing or mismatched R fails in many ways
        raise ImportError(f"{_HOW_TO_INSTALL} ({error})") from error
    finally:  # rpy2 changes it, and child Pythons may then load the wrong libraries
        os.environ.pop("LD_LIBRARY_PATH", None)
        if library_path is not None:
            os.environ["LD_LIBRARY_PATH"] = library_path
    source = Path(__file__).parent / "r-bridge"  # in a wheel; otherwise in the checkout
    source = source if source.is_dir() else Path(__file__).parents[2] / "r-bridge"
    transport = rinterface.rternalize(_transport)
    if len(failure := r_function(_ATTACH)(str(source), transport)):
        raise ImportError(f"{_HOW_TO_INSTALL} ({failure[0]})")
    atexit.register(_exposed_transport.cache_clear)  # while rpy2 can still release it
    return transport


def _transport(*parts: Any) -> Any:
    return _raw_list(requests.answer(*_contents(parts)))


def _contents(vectors: Any) -> list[bytes]:
    return [np.asarray(vector).tobytes() for vector in vectors]


def _raw_list(parts: list[Any]) -> Any:
    from rpy2 import rinterface

    vectors = [rinterface.ByteSexpVector.from_memoryview(memoryview(part)) for part in parts]
    return rinterface.ListSexpVector(vectors)


def to_r(value: Any) -> Any:
    """Results as an R fit; a DataFrame, Series, array, dict or scalar as its R counterpart."""
    start()
    if is_r_object(value):
        return value
    if isinstance(value, Results):
        return r_function("selgraph:::new_fit")(to_r(fits.describe(value)))
    return r_function("selgraph:::decode")(_raw_list(wire.encode(value)))


def from_r(value: Any) -> Any:
    """An R fit as results; a data frame, matrix, vector or list as its Python counterpart."""
    start()
    if {"selgraph", "selgraph_groups"} & set(value.rclass):
        return fits.results_of(from_r(r_function("function(fit) fit$saved")(value)))
    return wire.decode(_contents(r_function("selgraph:::encode")(value)))


def run(code: str, /, **values: Any) -> Any:
    """Run R code with the R package attached, and return its value as an rpy2 object.

    `values` become R variables through `to_r`, so data never have to be pasted into code.
    """
    start()
    scope = r_function("function() new.env(parent = globalenv())")()
    for name, value in values.items():
        scope[name] = to_r(value)
    return r_function("function(code, scope) eval(parse(text = code), scope)")(code, scope)
