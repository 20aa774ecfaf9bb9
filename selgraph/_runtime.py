"""The machine: compiled loops, BLAS threads, progress bars and optional packages."""

import importlib
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from types import ModuleType
from typing import Any, TypeVar

import numba
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS before the thread pools are listed)
from threadpoolctl import ThreadpoolController

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")

# Below this matrix side, waking a second BLAS thread costs more than it saves.
_THREADED_SIDE = 2000
_QUIET_SECONDS = 2.0


def compiled(function: _Function) -> _Function:
    """Compile on first use and cache on disk. Sums may be reordered, to vectorise."""
    options = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
    jit: Any = numba.njit
    try:
        return jit(cache=True, **options)(function)
    except RuntimeError:  # no writable cache folder
        return jit(**options)(function)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def blas_threads(side: int = 0) -> AbstractContextManager[Any]:
    """Use one BLAS thread, unless the work is on matrices with a long `side`."""
    if side >= _THREADED_SIDE:
        return nullcontext()
    return _thread_pools().limit(limits=1, user_api="blas")


def progress(items: Iterable[_Item], label: str, **options: Any) -> Iterable[_Item]:
    """Show a bar once the loop has proved long, on a terminal or in a notebook only."""
    in_notebook = "ipykernel" in sys.modules
    if not in_notebook and not (sys.stderr and sys.stderr.isatty()):
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, delay=_QUIET_SECONDS, leave=False, **options)


def optional(module: str, extra: str) -> ModuleType:
    """Import a package that only an extra installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which comes with the {extra!r} extra: "
            f'run pip install ".[{extra}]" in the selgraph source folder.'
        ) from error
