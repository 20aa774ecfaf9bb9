"""Ends joblib's worker processes, which would otherwise wait for minutes after their owner ended.

They hold its output open all that time, so a pipe that reads it would stall.
"""

import atexit
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import TypeVar

_Result = TypeVar("_Result")

_SECONDS_BETWEEN_LOOKS = 0.5


def stop_workers() -> None:
    """End the workers and remove their temporary files, as Python does when it exits.

    R exits without telling Python, so its last act is to call this function by its name.
    """
    if "joblib" not in sys.modules:
        return
    from joblib.externals.loky import get_reusable_executor

    if multiprocessing.active_children():
        get_reusable_executor(reuse=True).shutdown(kill_workers=True)
    atexit._run_exitfuncs()  # joblib has no other way to its files, and warns if they are left


def run_for_owner(owner: int, function: Callable[..., _Result], *arguments: object) -> _Result:
    """Call `function`. If this process is a child of the `owner`, it ends once that is killed."""
    if os.getppid() == owner:
        _watch_owner(owner)
    return function(*arguments)


@cache  # one thread for each worker
def _watch_owner(owner: int) -> None:
    def exit_when_orphaned() -> None:
        while os.getppid() == owner:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    threading.Thread(target=exit_when_orphaned, daemon=True).start()
