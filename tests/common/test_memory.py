"""How much memory the process may use."""

import pytest

from selgraph._common import memory
from tests.helpers.requirements import linux_only


@linux_only
@pytest.mark.parametrize(
    ("line", "mount", "limit", "field", "unlimited"),
    [
        ("0::/jobs/a", "", "memory.max", "anon", "max"),
        ("4:cpu,memory:/jobs/a", "memory", "memory.limit_in_bytes", "total_rss", 2**63),
    ],
)
def test_the_limits_of_a_control_group_and_its_parents_count(
    tmp_path, line, mount, limit, field, unlimited
):
    (membership := tmp_path / "cgroup").write_text(f"9:pids:/other\n{line}\n")
    for group, most in {"": unlimited, "jobs": 1000, "jobs/a": 2000, "other": 400}.items():
        (folder := tmp_path / mount / group).mkdir(exist_ok=True)
        (folder / limit).write_text(f"{most}\n")
        (folder / "memory.stat").write_text(f"{field} 300\nfile 500\n")
    assert sorted(memory._container_room(tmp_path, membership))[:2] == [700, 1700]
