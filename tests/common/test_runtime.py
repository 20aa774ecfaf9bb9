"""Compiled code, BLAS threads, progress bars and Ctrl-C."""

import os
import signal
import subprocess
import sys

from threadpoolctl import threadpool_info, threadpool_limits

import selgraph as sg
from selgraph._common.runtime import blas_threads
from tests.helpers.requirements import linux_only

ENDLESS = "import selgraph as sg; sg.simulate.coverage_study(sg.simulate.chain(5), 50, runs=10**5)"


@linux_only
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


@linux_only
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


@linux_only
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


@linux_only
def test_progress_is_silent_in_a_pipe(truth, monkeypatch, capfd):
    monkeypatch.setattr("selgraph._common.runtime._QUIET_SECONDS", 0)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert capfd.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    sg.simulate.coverage_study(truth, 50, runs=3, seed=1)
    assert "simulating" in capfd.readouterr().err


@linux_only
def test_workers_end_when_their_owner_is_killed():
    code = """
import os, signal, selgraph as sg
from selgraph._study.parallel import run_in_parallel
workers = set()
while len(workers) < 2:
    workers.update(run_in_parallel(os.getpid, [()] * 100, n_jobs=2))
os.kill(os.getpid(), signal.SIGKILL)
"""
    # The output ends only when no worker holds it, and idle ones would wait for five minutes.
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert done.returncode == -signal.SIGKILL
