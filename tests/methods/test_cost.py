"""Forecasts of a fit's time and memory, and the remedies that they name."""

import itertools
import re
import subprocess
import sys
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

import selgraph as sg
from selgraph._common import memory
from selgraph._common.runtime import showing_progress
from selgraph._methods import cost
from tests.helpers.requirements import linux_only

LARGE = """
import selgraph as sg
model = sg.SelectiveGraphModel(sg.simulate.chain(400, seed=1).sample(1000, seed=1))
"""


@pytest.mark.parametrize(
    ("lam", "remedy"), [(None, "Use lam='sparse'"), ("sparse", "The graph is sparse already")]
)
def test_a_long_fit_says_so_before_the_refit(
    model, slow_machine, silence, monkeypatch, lam, remedy
):
    monkeypatch.setattr("selgraph._methods.refitting.refit_on", None)
    with pytest.raises(sg.SelgraphWarning, match=rf"{remedy}.*edges will take about \d+ \w+\."):
        model.fit(lam=lam, seed=1)


def test_a_hopeless_fit_says_so_before_selection(model, slow_machine, silence, monkeypatch):
    monkeypatch.setattr("selgraph._methods.refitting.select", None)
    monkeypatch.setattr(cost, "available_bytes", lambda: 1000)
    with pytest.raises(sg.SelgraphWarning, match=r"lam='sparse'.*alone selects about 6 edges"):
        model.fit(seed=1)


@pytest.mark.parametrize("lam", [None, "sparse"])
def test_a_fit_too_dense_for_memory_suggests_a_covariate_or_fission(monkeypatch, lam):
    data = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(100)).sample(500, seed=1)
    monkeypatch.setattr(memory, "available_bytes", lambda: 1e7)
    with pytest.raises(sg.FitError, match=r"covariate; or use method='fission' with seed=7"):
        sg.SelectiveGraphModel(data).fit(lam=lam, seed=7)


@linux_only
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
    assert "FitError: Use lam='sparse'" in done.stderr
    assert re.search(r"Inference on the \d+ selected edges needs .* GB is available", done.stderr)


@linux_only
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


def test_a_long_fiml_says_so_before_it_starts(incomplete_table, slow_machine, silence, monkeypatch):
    monkeypatch.setattr("selgraph._samples.correlations.fiml.maximise_likelihood", None)
    with pytest.raises(sg.SelgraphWarning, match=r"'fiml' on 5 nodes and \d+ obs.*\[long-wait\]"):
        sg.SelectiveGraphModel(incomplete_table, missing="fiml")


def test_fiml_shows_its_progress(incomplete_table, monkeypatch, capsys):
    monkeypatch.setattr("selgraph._common.runtime._QUIET_SECONDS", 0)
    with showing_progress(True):
        sg.SelectiveGraphModel(incomplete_table, missing="fiml")
    assert "FIML information" in capsys.readouterr().err


def test_long_permutations_say_so_after_their_first_block(compared_by_sex, silence, monkeypatch):
    ten_seconds_a_look = SimpleNamespace(perf_counter=itertools.count(step=10).__next__)
    monkeypatch.setattr("selgraph._groups.permutation.time", ten_seconds_a_look)
    compared_by_sex.invariance_test(999, seed=2)
    with pytest.raises(sg.SelgraphWarning, match="The 4750 permutations will take about 3 minutes"):
        compared_by_sex.invariance_test(4750, seed=2)
