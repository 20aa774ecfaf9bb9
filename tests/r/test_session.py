"""Running R from Python: scripts, notebooks, and doing without rpy2."""

import sys

import pytest

from tests.helpers.processes import run_process

pytestmark = pytest.mark.r


def test_a_failing_script_exits_with_its_error(r, tmp_path):
    (script := tmp_path / "it's.R").write_text("1 + 1\nselgraph(iris)\n")
    log = run_process(sys.executable, "-m", "selgraph.r", script, status=1)
    assert "[1] 2" in log
    assert "Error: Convert 'Species' to numbers" in log
    assert "Traceback" not in log


def test_a_notebook_cell_can_fit_in_r(r):
    code = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shell.run_cell("%load_ext selgraph.r").raise_error()
shell.run_cell("%%R\\nprint(selgraph(attitude, seed = 1))").raise_error()
"""
    assert "7 nodes" in run_process(sys.executable, "-c", code)


def test_without_rpy2_only_the_r_part_complains():
    code = """
import sys; sys.modules["rpy2"] = None
import selgraph as sg, selgraph.r
selgraph.r.compare(sg.SelectiveGraphModel(sg.simulate.chain(3).sample(50)).fit())
"""
    assert "ImportError: selgraph.r needs R" in run_process(sys.executable, "-c", code, status=1)
