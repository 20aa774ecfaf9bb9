"""Refuses work that will not fit in memory, before it is allocated."""

import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from selgraph._common.errors import FitError

BYTES_PER_FLOAT = 8
_BYTES_PER_GB = 1e9
_ALWAYS_FITS = 50e6  # bytes, too few to be worth asking the system


@dataclass(frozen=True)
class _CgroupVersion:
    """Where one version of Linux's control groups keeps a group's limit and its use."""

    controller: str  # its name in /proc/self/cgroup
    folder: str  # under /sys/fs/cgroup
    limit_file: str
    usage_field: str  # in memory.stat


_CGROUP_VERSIONS = (
    _CgroupVersion(controller="", folder=".", limit_file="memory.max", usage_field="anon"),
    _CgroupVersion(
        controller="memory",
        folder="memory",
        limit_file="memory.limit_in_bytes",
        usage_field="total_rss",
    ),
)


def require_memory(
    floats: float, work: str, remedy: str, error: type[Exception] = FitError
) -> None:
    """Raise `error` unless there is room for this many float64 values.

    The message starts with `remedy`, and goes on with `work`, which names what needs them.
    """
    needed = BYTES_PER_FLOAT * floats
    if needed <= _ALWAYS_FITS:
        return
    available = max(available_bytes(), 0)
    if needed > available:
        raise error(
            f"{remedy} {work} needs about {needed / _BYTES_PER_GB:.2f} GB of memory, and "
            f"{available / _BYTES_PER_GB:.2f} GB is available."
        )


def describe_shortage(error: MemoryError) -> str:
    """Word a lack of memory that no check foresaw. NumPy's own message gives the size."""
    detail = f" ({str(error).rstrip('.')})" if str(error) else ""
    return (
        "Use fewer nodes, groups or covariates, or free some memory. The computer ran out of "
        f"memory{detail}."
    )


def available_bytes() -> float:
    """The smallest of free memory, what `ulimit` leaves and what a container leaves."""
    return min([psutil.virtual_memory().available, *_ulimit_room(), *_container_room()])


def _ulimit_room() -> list[float]:
    """The bytes that each of the process's own limits leaves."""
    if sys.platform != "linux":
        return []
    process = psutil.Process()
    memory = process.memory_info()
    used_by_resource = {psutil.RLIMIT_AS: memory.vms, psutil.RLIMIT_DATA: memory.data}
    rooms: list[float] = []
    for resource, used in used_by_resource.items():
        soft_limit, _ = process.rlimit(resource)
        if soft_limit != psutil.RLIM_INFINITY:
            rooms.append(soft_limit - used)
    return rooms


def _container_room(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> list[float]:
    """The bytes that each limit leaves, from the process's control group up through its parents."""
    own_groups = _read_own_groups(membership)
    rooms = []
    for version in _CGROUP_VERSIONS:
        own_group = Path(own_groups.get(version.controller, "").lstrip("/"))
        for group in (own_group, *own_group.parents):
            with suppress(OSError, ValueError, KeyError):  # no such group, or its limit is "max"
                rooms.append(_read_group_room(root / version.folder / group, version))
    return rooms


def _read_group_room(folder: Path, version: _CgroupVersion) -> float:
    """The limit of the control group in `folder`, less what it uses."""
    lines = (folder / "memory.stat").read_text().splitlines()
    usage = dict(line.split() for line in lines)
    limit = float((folder / version.limit_file).read_text())
    return limit - int(usage[version.usage_field])


def _read_own_groups(membership: Path) -> dict[str, str]:
    """The path of the process's control group for each controller, if the system tells."""
    paths = {}
    try:
        for line in membership.read_text().splitlines():
            _id, controllers, path = line.split(":", 2)
            for controller in controllers.split(","):
                paths[controller] = path
    except (OSError, ValueError):
        return {}
    return paths
