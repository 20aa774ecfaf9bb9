"""The machine: compiled loops, BLAS threads, progress bars and optional packages."""

import importlib
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import cache
from types import ModuleType
from typing import Any, TypeVar

import numba
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS before the thread pools are listed)
from threadpoolctl import ThreadpoolController

from selgraph._common.code_cache import OptionalCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")

# Below this matrix side, waking a second BLAS thread costs more than it saves.
_THREADED_SIDE = 2000
_QUIET_SECONDS = 2.0  # how long a loop runs before its progress bar appears
_IS_WATCHED = ContextVar("is_watched", default=False)


def compiled(function: _Function) -> _Function:
    """Decorator: compile with numba on first use, and cache the result on disk.

    Sums may be reordered, to vectorise. Division by zero gives inf or NaN, as in NumPy.
    """
    jit: Any = numba.njit
    dispatcher = jit(fastmath={"reassoc", "contract"}, error_model="numpy")(function)
    with suppress(RuntimeError):  # no writable cache folder
        dispatcher._cache = OptionalCache(function)  # as cache=True does, with numba's own class
    return dispatcher


@cache
def _thread_pools() -> ThreadpoolController:
    """The process's thread pools, listed once because the search is slow."""
    return ThreadpoolController()


class _OneThread:
    """A context in which BLAS uses one thread.

    The limit is the whole process's, so the first to enter sets it and the last to leave lifts it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._n_inside = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._n_inside == 0:
                self._limit = _thread_pools().limit(limits=1, user_api="blas")
            self._n_inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._n_inside -= 1
            if self._n_inside == 0:
                self._limit.restore_original_limits()


_ONE_THREAD = _OneThread()


def blas_threads(side: int = 0) -> AbstractContextManager[None]:
    """A context with one BLAS thread, unless the work is on matrices with a long `side`."""
    return nullcontext() if side >= _THREADED_SIDE else _ONE_THREAD


@contextmanager
def showing_progress(is_watched: bool) -> Iterator[None]:
    """A context in which progress bars show without a terminal, if `is_watched`.

    R's console is no terminal, so R says whether someone would see them.
    """
    token = _IS_WATCHED.set(is_watched)
    try:
        yield
    finally:
        _IS_WATCHED.reset(token)


def progress(items: Iterable[_Item], label: str, **options: Any) -> Iterable[_Item]:
    """The same items, with a progress bar once the loop has proved long. `options` go to tqdm."""
    if not _has_viewer():
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, delay=_QUIET_SECONDS, leave=False, **options)


def steps_up_to(limit: int, label: str, **options: Any) -> Iterable[int]:
    """`progress` for a loop that mostly ends before its limit, so the bar shows no total."""
    return progress(iter(range(limit)), label, **options)


def _has_viewer() -> bool:
    """Whether someone would see a progress bar: in a notebook, in R's console or on a terminal."""
    is_notebook = "ipykernel" in sys.modules
    if is_notebook or _IS_WATCHED.get():
        return True
    return sys.stderr is not None and sys.stderr.isatty()


def import_optional(module: str, extra: str) -> ModuleType:
    """Import a module that only an `extra` installs, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f'Run pip install ".[{extra}]" in the selgraph source folder. This needs {package}, '
            f"which comes with the {extra!r} extra."
        ) from error
