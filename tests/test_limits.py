"""Memory, progress and Ctrl-C, in processes of their own where that matters."""

import os
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import selgraph as sg
from selgraph import _memory
from selgraph._inference import fit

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
    assert "GB is available. Use a larger lam" in done.stderr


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
    monkeypatch.setattr(fit, "require_memory", lambda floats, *_: estimates.append(8 * floats))
    tracemalloc.start()
    model.fit(lam=0.012 / options.get("l1_ratio", 1), seed=1, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < max(estimates) < 3 * peak


def test_a_containers_limit_counts(tmp_path):
    (tmp_path / "memory.max").write_text("1000\n")
    (tmp_path / "memory.stat").write_text("anon 300\nfile 500\n")
    assert _memory._container_room(tmp_path) == [700]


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
    monkeypatch.setattr("selgraph._runtime._QUIET_SECONDS", 0)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert capfd.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert "simulating" in capfd.readouterr().err
