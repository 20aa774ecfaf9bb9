"""The R package passes its own checks, and shows Python's defaults and errors."""

import sys

import pytest

import selgraph as sg
from selgraph._methods.settings import Settings
from tests.helpers.paths import ROOT
from tests.helpers.processes import run_process

pytestmark = pytest.mark.r


def test_r_cmd_check_passes_on_reticulate(r, tmp_path):
    run_process("R", "CMD", "build", ROOT / "r-bridge", cwd=tmp_path)
    # An empty local repository keeps the check off the network.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile").write_text('options(repos = c(CRAN = Sys.getenv("EMPTY_REPOSITORY")))\n')
    variables = {"R_PROFILE_USER": str(tmp_path / "profile"), "EMPTY_REPOSITORY": tmp_path.as_uri()}
    flags = ["--no-manual", "--no-vignettes"]  # the build has just run the vignette
    log = run_process(
        "R", "CMD", "check", *flags, *tmp_path.glob("*.tar.gz"), cwd=tmp_path, **variables
    )
    assert "Status: OK" in log, log
    assert "SKIP 0" in (tmp_path / "selgraph.Rcheck/tests/testthat.Rout").read_text()


def test_testthat_passes_on_rpy2(r, tmp_path):
    (script := tmp_path / "run.R").write_text(
        'testthat::test_dir(commandArgs(TRUE), package = "selgraph", load_package = "installed",'
        ' reporter = "check", filter = "input|kinds|groups")\n'
        'stopifnot(!isNamespaceLoaded("reticulate"))\n'
    )
    log = run_process(sys.executable, "-m", "selgraph.r", script, ROOT / "r-bridge/tests/testthat")
    assert "FAIL 0 | WARN 0 | SKIP 0" in log


def test_r_shows_pythons_defaults(r):
    shown = r.from_r(r.run("Filter(Negate(is.symbol), as.list(formals(selgraph)))"))
    defaults = vars(Settings()) | {"seed": None}
    assert {name: shown[name] for name in defaults} == defaults


def test_errors_have_the_same_text_in_r_and_python(r, data):
    with pytest.raises(sg.InputError) as caught:
        sg.SelectiveGraphModel(data.assign(é=1))
    code = "tryCatch(selgraph(data), selgraph_input_error = conditionMessage)"
    assert r.from_r(r.run(code, data=data.assign(é=1))) == str(caught.value)
