"""Real R reaches Python through reticulate and through rpy2."""

import re
import sys
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.paths import ROOT
from tests.helpers.processes import run_process

pytestmark = pytest.mark.r

IDLE_WORKERS_WAIT = 300  # seconds, in joblib


@pytest.fixture(scope="module")
def rscript(r, tmp_path_factory):
    """Runs code in an ordinary R process, which reaches Python through reticulate."""
    library = str(tmp_path_factory.mktemp("library"))
    run_process("R", "CMD", "INSTALL", "-l", library, ROOT / "r-bridge")

    def rscript(code, **options):
        return run_process("Rscript", "-e", f"library(selgraph); {code}", R_LIBS=library, **options)

    return rscript


def test_both_transports_give_pythons_numbers_and_fits_survive_saverds(r, rscript, tmp_path):
    res = sg.SelectiveGraphModel(r.run("attitude")).fit(seed=4)
    test = res.t_test("NS[rating] - NS[raises]")
    expected = np.concatenate([res.params, res.bse, test.pvalue, test.conf_int()[0]])
    numbers = (
        'test <- t_test(fit, "NS[rating] - NS[raises]"); x <- unname(c(coef(fit), '
        "sqrt(diag(vcov(fit))), test$p.value, test$conf.low, test$conf.high))"
    )
    assert_allclose(
        r.from_r(r.run(f"fit <- selgraph(attitude, seed = 4); {numbers}")),
        expected,
        atol=1e-10,
        rtol=0,
    )
    assert_allclose(r.from_r(r.run(numbers, fit=res)), expected, atol=1e-10, rtol=0)
    rscript("saveRDS(selgraph(attitude, seed = 4), 'fit.rds')", cwd=tmp_path)
    rscript(f"fit <- readRDS('fit.rds'); {numbers}; writeBin(x, 'numbers')", cwd=tmp_path)
    assert_allclose(np.fromfile(tmp_path / "numbers"), expected, atol=1e-10, rtol=0)
    assert_allclose(
        r.from_r(r.run("readRDS(path)", path=str(tmp_path / "fit.rds"))).params, res.params
    )


def test_the_transports_never_mix(rscript):
    code = "reticulate::import('selgraph.r')$start()"
    assert "rpy2 would crash it" in rscript(code, status=1)


def test_a_missing_python_side_says_how_to_set_it_up(rscript, tmp_path):
    run_process(sys.executable, "-m", "venv", "--without-pip", tmp_path)
    log = rscript("selgraph(attitude)", status=1, RETICULATE_PYTHON=str(tmp_path / "bin/python"))
    assert "selgraph_setup" in log


def test_workers_end_with_r_and_leave_nothing_behind(rscript):
    """One of the workers gets no task, and so would never notice by itself that R has ended."""
    code = """
        fit <- selgraph(attitude, seed = 1)
        invisible(withCallingHandlers(
          stability(fit, runs = 2, n_jobs = 3, data = attitude),
          selgraph_seed_dependent = function(note) invokeRestart("muffleWarning")
        ))
        for (worker in reticulate::import("multiprocessing")$active_children()) print(worker$pid)
    """
    start = time.monotonic()
    log = rscript(code.strip())  # this reads R's output, which ends once no worker holds it
    assert time.monotonic() - start < IDLE_WORKERS_WAIT
    assert re.fullmatch(r"(\[1\] \d+\n){3}", log), log
