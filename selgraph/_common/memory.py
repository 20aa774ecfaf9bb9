"""Refuses work that will not fit in memory, before it is allocated."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

from selgraph._common.errors import FitError

_ALWAYS_FITS = 50e6
# By a line's controller in /proc/self/cgroup: its folder, its limit, and its use in memory.stat.
_CGROUP_FILES = {
    "": (".", "memory.max", "anon"),
    "memory": ("memory", "memory.limit_in_bytes", "total_rss"),
}


def require_memory(
    floats: float, work: str, remedy: str, error: type[Exception] = FitError
) -> None:
    """Raise unless there is room for this many float64 values."""
    needed = 8 * floats
    if needed > _ALWAYS_FITS and needed > (free := available_bytes()):
        raise error(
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


def _container_room(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> list[float]:
    """What each limit leaves, from the process's own control group up through its parents."""
    own, rooms = _own_groups(membership), []
    for controller, (mount, limit_file, field) in _CGROUP_FILES.items():
        group = Path(own.get(controller, "").lstrip("/"))
        for folder in (root / mount / part for part in (group, *group.parents)):
            with suppress(OSError, ValueError, KeyError):  # no such group, or its limit is "max"
                usage = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                rooms.append(float((folder / limit_file).read_text()) - int(usage[field]))
    return rooms


def _own_groups(membership: Path) -> dict[str, str]:
    """Each line is id:controllers:path."""
    try:
        lines = [line.split(":", 2) for line in membership.read_text().splitlines()]
        return {name: path for _, names, path in lines for name in names.split(",")}
    except (OSError, ValueError):
        return {}
