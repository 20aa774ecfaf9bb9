"""Real R, through both transports."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._settings import Settings

pytestmark = pytest.mark.r
ROOT = Path(__file__).parents[1]
# Taken before rpy2 starts, since it sets variables that mislead child processes.
ENVIRONMENT = os.environ | {"RETICULATE_PYTHON": sys.executable}
MARKS = "data(marks, package = 'ggm', envir = environment()); marks"


def call(*command, cwd=None, status=0, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def rscript(r, tmp_path_factory):
    """Runs code in an ordinary R process, which reaches Python through reticulate."""
    library = str(tmp_path_factory.mktemp("library"))
    call("R", "CMD", "INSTALL", "-l", library, ROOT / "r-bridge")

    def rscript(code, **options):
        return call("Rscript", "-e", f"library(selgraph); {code}", R_LIBS=library, **options)

    return rscript


def test_r_cmd_check_with_testthat_examples_and_vignette_on_reticulate(r, tmp_path):
    call("R", "CMD", "build", ROOT / "r-bridge", cwd=tmp_path)
    # An empty local repository keeps the check off the network.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile").write_text('options(repos = c(CRAN = Sys.getenv("EMPTY_REPOSITORY")))\n')
    variables = {"R_PROFILE_USER": str(tmp_path / "profile"), "EMPTY_REPOSITORY": tmp_path.as_uri()}
    flags = ["--no-manual", "--no-vignettes"]  # the build has just run the vignette
    log = call("R", "CMD", "check", *flags, *tmp_path.glob("*.tar.gz"), cwd=tmp_path, **variables)
    assert "Status: OK" in log, log
    assert "SKIP 0" in (tmp_path / "selgraph.Rcheck/tests/testthat.Rout").read_text()


def test_testthat_on_rpy2(r, tmp_path):
    (script := tmp_path / "run.R").write_text(
        'testthat::test_dir(commandArgs(TRUE), package = "selgraph", load_package = "installed",'
        ' reporter = "check", filter = "input|kinds|groups")\n'
        'stopifnot(!isNamespaceLoaded("reticulate"))\n'
    )
    log = call(sys.executable, "-m", "selgraph.r", script, ROOT / "r-bridge/tests/testthat")
    assert "FAIL 0 | WARN 0 | SKIP 0" in log


def test_a_failing_script_exits_with_its_error(r, tmp_path):
    (script := tmp_path / "it's.R").write_text("1 + 1\nselgraph(iris)\n")
    log = call(sys.executable, "-m", "selgraph.r", script, status=1)
    assert "[1] 2" in log
    assert "Error: Column 'Species' is not numeric" in log
    assert "Traceback" not in log


def test_notebook_cells(r):
    code = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shell.run_cell("%load_ext selgraph.r").raise_error()
shell.run_cell("%%R\\nprint(selgraph(attitude, seed = 1))").raise_error()
"""
    assert "7 nodes" in call(sys.executable, "-c", code)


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


def test_r_shows_pythons_defaults(r):
    shown = r.from_r(r.run("Filter(Negate(is.symbol), as.list(formals(selgraph)))"))
    defaults = vars(Settings()) | {"seed": None}
    assert {name: shown[name] for name in defaults} == defaults


def test_errors_have_the_same_text(r, data):
    with pytest.raises(sg.InputError) as caught:
        sg.SelectiveGraphModel(data.assign(é=1))
    code = "tryCatch(selgraph(data), selgraph_input_error = conditionMessage)"
    assert r.from_r(r.run(code, data=data.assign(é=1))) == str(caught.value)


def test_the_transports_never_mix(rscript):
    code = "reticulate::import('selgraph.r')$start()"
    assert "rpy2 would crash it" in rscript(code, status=1)


def test_a_missing_python_side_says_how_to_set_it_up(rscript, tmp_path):
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path)
    log = rscript("selgraph(attitude)", status=1, RETICULATE_PYTHON=str(tmp_path / "bin/python"))
    assert "selgraph_setup" in log


def test_without_rpy2_only_the_r_part_complains():
    code = """
import sys; sys.modules["rpy2"] = None
import selgraph as sg, selgraph.r
selgraph.r.compare(sg.SelectiveGraphModel(sg.simulate.chain(3).sample(50)).fit())
"""
    assert "ImportError: selgraph.r needs R" in call(sys.executable, "-c", code, status=1)


def test_r_objects_as_input(r):
    frame = r.run("data.frame(a = c(1L, NA, 3L, 9L, 4L), b = c(2.5, 1, 7, 3, 1), f = factor(1:5))")
    with pytest.raises(sg.InputError, match="missing values, in 'a'"):
        sg.SelectiveGraphModel(frame)
    assert sg.SelectiveGraphModel.from_formula("a + b", frame).nobs == 4
    model = sg.SelectiveGraphModel(
        r.run("as.matrix(attitude)"), communities=r.run("list(x = 1:3, y = 4:7)")
    )
    assert model.communities["rating"] == "x"
    assert list(model.communities) == list("xxxyyyy")
    assert sg.SelectiveGraphModel.from_covariance(r.run("cor(attitude)"), 30).nodes == model.nodes


def test_an_r_graph_as_the_truth(r):
    graph = r.run("set.seed(1); igraph::sample_islands(3, 5, 0.5, 1)")
    joined = r.from_r(r.run("igraph::as_adjacency_matrix(graph, sparse = FALSE)", graph=graph))
    assert (sg.simulate.from_graph(graph).adjacency == (joined > 0)).all(axis=None)


@pytest.mark.parametrize("offset", ["paper", "blend"])
@pytest.mark.parametrize("source", [MARKS, "na.omit(psych::bfi[1:25])"], ids=["marks", "bfi"])
def test_the_dense_algorithm_in_r(r, source, offset):
    data = r.run(source)
    p = len(data)
    omega = np.random.default_rng(1).normal(0, 0.5, p * (p + 1) // 2)
    res = sg.SelectiveGraphModel(data).fit(lam=0.1, omega=omega, offset=offset)
    code = "source(file, local = TRUE); dense_smle(data, omega, 0.1, 0.5, blend)"
    file = str(ROOT / "tests/dense.R")
    theirs = r.from_r(r.run(code, file=file, data=data, omega=omega, blend=offset == "blend"))
    assert_allclose(res.params, theirs["params"], atol=1e-6, rtol=0)
    assert_allclose(res.nobs * res.cov_params(), res.nobs * theirs["cov"], atol=1e-6, rtol=0)


def verdicts(table):
    return list(table["verdict"])[:-1]


@pytest.mark.real_data
@pytest.mark.parametrize("source", [MARKS, "psych::bfi[1:25]", None], ids=["marks", "bfi", "aomic"])
def test_r_agrees_on_real_data(r, aomic, source):
    res = sg.SelectiveGraphModel(r.run(source) if source else aomic.data, missing="drop").fit(
        seed=1
    )
    table = r.compare(res)
    assert verdicts(table) == ["agrees"] * 7, table
    assert table["difference"].max() < 1e-6


def test_a_corrupted_fit_fails_every_comparison(r, res, monkeypatch):
    from selgraph._targets import bootstrap, network

    selected = replace(res._fit.selected, precision=res._fit.selected.precision * 1.0001)
    res._fit = replace(res._fit, selected=selected, refit=res._fit.refit * 1.0001)
    values, project = network.Network.values.func, bootstrap.project
    monkeypatch.setattr(network.Network, "values", property(lambda self: 1.0001 * values(self)))
    monkeypatch.setattr(bootstrap, "project", lambda *problem: -project(*problem))
    assert verdicts(r.compare(res)) == ["differs"] * 7


def test_what_r_cannot_check_is_marked(r, model):
    table = r.compare(model.fit("polyhedral", l1_ratio=0.5))
    assert verdicts(table) == ["not checked", *["agrees"] * 5, "not checked"]
    assert pd.isna(table["difference"][0])


def test_the_time_limit_stops_r(r):
    code = (
        "source(file, local = TRUE); within_limit(function() repeat {}, 'glasso', list(), 1)$reason"
    )
    assert "time limit" in r.run(code, file=str(Path(r.__file__).with_name("checks.R")))[0]
