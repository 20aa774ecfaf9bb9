"""Starts the embedded R, gives it the R package, and passes values both ways."""

import atexit
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from selgraph._api.loading import Results
from selgraph._bridge import fits, requests, wire
from selgraph._data.r_objects import is_r_object, r_function

if TYPE_CHECKING:  # rpy2 is optional
    from rpy2.rinterface import ListSexpVector, Sexp

_HOW_TO_INSTALL = (
    "selgraph.r needs R (https://www.r-project.org) with its packages generics and jsonlite, and "
    'rpy2: run pip install ".[r]" in the selgraph source folder. With R older than 4.5, also run '
    'pip install "rpy2-rinterface<3.6.6". The rest of selgraph works without R.'
)

_FIT_CLASSES = {"selgraph", "selgraph_groups"}

# Returns why it failed, or an empty vector. The package is installed afresh, so that it always
# matches this Python package.
_ATTACH_PACKAGE = """function(source, transport) {
  for (package in c("generics", "jsonlite")) {
    if (!requireNamespace(package, quietly = TRUE)) {
      return(paste("R has no package", package))
    }
  }
  if (isNamespaceLoaded("reticulate") && reticulate::py_available()) {
    return("reticulate is running in this process, and cannot share it with rpy2")
  }
  if (!isNamespaceLoaded("selgraph")) {
    folder <- tempfile("library")
    dir.create(folder)
    flags <- c("--no-test-load", "--no-byte-compile", paste0("--library=", shQuote(folder)))
    log <- system2(file.path(R.home("bin"), "R"),
      args = c("CMD INSTALL", flags, shQuote(source)), stdout = TRUE, stderr = TRUE
    )
    has_failed <- !is.null(attr(log, "status"))
    if (has_failed) {
      return(paste(log, collapse = "\\n"))
    }
    .libPaths(c(folder, .libPaths()))
  }
  options(selgraph.transport = transport)
  library(selgraph)
  character()
}"""


def start() -> None:
    """Start R in this process, and attach the R package `selgraph`.

    The other functions of `selgraph.r` do so when they are first used. Further calls do nothing.

    Raises
    ------
    ImportError
        If R, rpy2 or one of the R packages generics and jsonlite is missing, or if reticulate is
        running in this process. The message says what to do.

    Examples
    --------
    >>> from selgraph import r
    >>> r.start()
    >>> r.from_r(r.run("'package:selgraph' %in% search()"))
    True
    """
    _connect_to_r()


def to_r(value: object) -> "Sexp":
    """Convert a Python value to its counterpart in R.

    Parameters
    ----------
    value : results, DataFrame, Series, array, list, dict, scalar or None
        Results become an R fit, a DataFrame a data frame, a Series a named vector, an array of two
        dimensions a matrix, a dict a named list, and None `NULL`. A list of scalars or a single
        scalar becomes a vector. An R object is returned as it is.

    Returns
    -------
    rpy2.rinterface.Sexp
        The R object, to pass to `run` or to rpy2.

    Raises
    ------
    InputError
        If the value has no form in R, such as a list of dicts.

    Examples
    --------
    >>> from selgraph import r
    >>> list(r.to_r([1.5, 2.5]))
    [1.5, 2.5]
    """
    start()
    if is_r_object(value):
        return cast("Sexp", value)
    if isinstance(value, Results):
        fields = to_r(fits.describe(value))
        return r_function("selgraph:::new_fit")(fields)
    message = _to_raw_vectors(wire.encode(value))
    return r_function("selgraph:::decode")(message)


def from_r(value: "Sexp") -> Any:
    """Convert an R object to its counterpart in Python.

    Parameters
    ----------
    value : rpy2.rinterface.Sexp
        An R fit, data frame, matrix, vector or list, as `run` returns it.

    Returns
    -------
    results, DataFrame, Series, array, list, dict, scalar or None
        A fit becomes results. A data frame, or a matrix with column names, becomes a DataFrame,
        and any other matrix an array. A vector becomes a Series if it has names, a scalar if it
        has one value, and otherwise a list. A named list becomes a dict, and `NULL` None.

    Examples
    --------
    >>> from selgraph import r
    >>> r.from_r(r.run("list(size = 3L, labels = c('a', 'b'))"))
    {'size': 3, 'labels': ['a', 'b']}
    """
    start()
    if _FIT_CLASSES.intersection(value.rclass):
        saved = r_function("function(fit) fit$saved")(value)
        return fits.open_fit(from_r(saved))
    message = r_function("selgraph:::encode")(value)
    return wire.decode(_from_raw_vectors(message))


def run(code: str, /, **values: object) -> "Sexp":
    """Run R code with the R package attached.

    Parameters
    ----------
    code : str
        One or more R expressions. Variables that they assign with `<-` last for this call only.
    **values
        Each becomes an R variable of its name, through `to_r`, so data never have to be pasted
        into code.

    Returns
    -------
    rpy2.rinterface.Sexp
        The value of the last expression. `from_r` converts it.

    Examples
    --------
    >>> from selgraph import r
    >>> r.from_r(r.run("mean(scores)", scores=[1, 2, 6]))
    3.0
    """
    start()
    scope = r_function("function() new.env(parent = globalenv())")()
    for name, value in values.items():
        scope[name] = to_r(value)
    evaluate = r_function("function(code, scope) eval(parse(text = code), scope)")
    return evaluate(code, scope)


@cache
def _connect_to_r() -> object:
    """Start R, and return the transport: the R function through which the R package asks Python.

    The cache keeps the transport alive: R aborts if it calls a function that Python has collected.
    """
    if "rpycall" in sys.modules:  # reticulate's own module
        raise ImportError(
            "Use the R package directly. This Python is running inside R, through reticulate, "
            "and rpy2 would crash it."
        )
    try:
        with _preserve_library_path():
            from rpy2 import rinterface

            rinterface.initr(interactive=False)
    except Exception as error:  # a missing or mismatched R fails in many ways
        raise ImportError(f"{_HOW_TO_INSTALL} ({error})") from error

    transport = rinterface.rternalize(_answer_request)
    failures = r_function(_ATTACH_PACKAGE)(str(_find_r_package()), transport)
    if len(failures) > 0:
        raise ImportError(f"{_HOW_TO_INSTALL} ({failures[0]})")
    atexit.register(_connect_to_r.cache_clear)  # while rpy2 can still release the transport
    return transport


@contextmanager
def _preserve_library_path() -> Iterator[None]:
    """Undo rpy2's change to LD_LIBRARY_PATH, which makes child Pythons load the wrong libraries."""
    original = os.environ.get("LD_LIBRARY_PATH")
    try:
        yield
    finally:
        if original is None:
            os.environ.pop("LD_LIBRARY_PATH", None)
        else:
            os.environ["LD_LIBRARY_PATH"] = original


def _find_r_package() -> Path:
    """Return the folder of the R package's source, in a wheel or else in a checkout."""
    in_wheel = Path(__file__).parent / "r-bridge"
    in_checkout = Path(__file__).parents[2] / "r-bridge"
    return in_wheel if in_wheel.is_dir() else in_checkout


def _answer_request(*raw_vectors: "Sexp") -> "ListSexpVector":
    request = _from_raw_vectors(raw_vectors)
    reply = requests.answer(*request)
    return _to_raw_vectors(reply)


def _from_raw_vectors(raw_vectors: Iterable["Sexp"]) -> list[bytes]:
    return [np.asarray(vector).tobytes() for vector in raw_vectors]


def _to_raw_vectors(parts: Iterable[bytes | bytearray]) -> "ListSexpVector":
    from rpy2 import rinterface

    vectors = [rinterface.ByteSexpVector.from_memoryview(memoryview(part)) for part in parts]
    return rinterface.ListSexpVector(vectors)
