"""Refuses work that will not fit in memory, before it is allocated."""

import sys
from pathlib import Path

import psutil

from selgraph._errors import FitError

_ALWAYS_FITS = 50e6
_CGROUP_FILES = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)


def require_memory(floats: float, work: str, remedy: str) -> None:
    """Raise unless there is room for this many float64 values."""
    needed = 8 * floats
    if needed > _ALWAYS_FITS and needed > (free := available_bytes()):
        raise FitError(
            f"{work} needs about {needed / 1e9:.2f} GB of memory, and {max(free, 0) / 1e9:.2f} GB "
            f"is available. {remedy}"
        )


def available_bytes() -> float:
    """The least of free memory, what `ulimit` leaves and what a container leaves."""
    return min([psutil.virtual_memory().available, *_ulimit_room(), *_container_room()])


def _ulimit_room() -> list[float]:
    if sys.platform != "linux":
        return []
    process = psutil.Process()
    used = process.memory_info()
    caps = (
        (process.rlimit(psutil.RLIMIT_AS)[0], used.vms),
        (process.rlimit(psutil.RLIMIT_DATA)[0], used.data),
    )
    return [cap - taken for cap, taken in caps if cap != psutil.RLIM_INFINITY]


def _container_room(root: Path = Path("/sys/fs/cgroup")) -> list[float]:
    for limit_file, usage_file, field in _CGROUP_FILES:
        try:
            usage = dict(line.split() for line in (root / usage_file).read_text().splitlines())
            return [int((root / limit_file).read_text()) - int(usage[field])]
        except (OSError, ValueError, KeyError):  # no such group, or its limit is "max"
            continue
    return []
