"""Memory, progress and Ctrl-C, in processes of their own where that matters."""

import gzip
import os
import signal
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import selgraph as sg
from selgraph._common import memory
from selgraph._common.runtime import blas_threads
from selgraph._methods import cost

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses rlimits and terminals")
LARGE = """
import selgraph as sg
model = sg.SelectiveGraphModel(sg.simulate.chain(400, seed=1).sample(1000, seed=1))
"""


def test_too_large_a_problem_is_refused_under_a_memory_cap():
    code = """
import psutil, resource
model.fit(lam=0.2, seed=1)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 300_000_000, -1))
model.fit(lam=0.2, seed=1)
print("small fits")
model.fit(lam=0.06, seed=1)
"""
    done = subprocess.run([sys.executable, "-c", LARGE + code], capture_output=True, text=True)
    assert done.stdout == "small fits\n"
    assert "FitError: Inference on the" in done.stderr
    assert "GB is available. Use lam='sparse'" in done.stderr


@pytest.mark.parametrize(
    "options",
    [
        {}, {"offset": "taper"}, {"offset": "paper", "cov_type": "sandwich"},
        {"randomization": np.eye(1830) / 4},
        {"l1_ratio": 0.5}, {"cov_type": "sandwich"}, {"method": "fission"},
        {"method": "split"}, {"method": "polyhedral", "l1_ratio": 0.5},
    ],
    ids=lambda options: str(list(options)),
)  # fmt: skip
def test_the_estimate_bounds_the_memory_used(options, monkeypatch):
    model = sg.SelectiveGraphModel(sg.simulate.chain(60, seed=1).sample(3000, seed=1))
    model.fit(seed=1, **options)
    estimates = []
    monkeypatch.setattr(cost, "require_memory", lambda floats, *_: estimates.append(8 * floats))
    tracemalloc.start()
    model.fit(lam=0.012 / options.get("l1_ratio", 1), seed=1, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < max(estimates) < 3 * peak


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


def test_oversized_files_are_refused_under_a_cap(tmp_path):
    megabyte = bytes(10**6)
    (tmp_path / "text").write_bytes(gzip.compress(megabyte) * 501)
    for name, member, size in (("book", "xl/a.xml", 501), ("results", "record.json", 30)):
        with (
            zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open(member, "w") as file,
        ):
            file.writelines([megabyte] * size)
    code = """
import openpyxl, psutil, resource, selgraph as sg
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 100_000_000, -1))
for read, name in ((sg.read_table, "text"), (sg.read_table, "book"), (sg.load, "results")):
    try:
        read(name)
    except sg.InputError as error:
        print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.stdout.count("over 500 MB, which is the limit") == 2
    assert "results unpacks to 30 MB" in done.stdout


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    code = """
import resource
from selgraph._common.runtime import compiled
resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))
@compiled
def double(x):
    return 2 * x
print(double(21))
"""
    (tmp_path / "script.py").write_text(code)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("42\n", "")


def test_overlapping_fits_give_the_blas_threads_back():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2, "blas"):
        first, second = blas_threads(), blas_threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert counts() == {2}


ENDLESS = "import selgraph as sg; sg.simulate.coverage_study(sg.simulate.chain(5), 50, runs=10**5)"


def test_progress_shows_on_a_terminal_and_ctrl_c_stops_it():
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    code = "import signal; signal.signal(2, signal.default_int_handler); " + ENDLESS
    with subprocess.Popen([sys.executable, "-c", code], stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"simulating" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


def test_progress_is_silent_in_a_pipe(truth, monkeypatch, capfd):
    monkeypatch.setattr("selgraph._common.runtime._QUIET_SECONDS", 0)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert capfd.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert "simulating" in capfd.readouterr().err
