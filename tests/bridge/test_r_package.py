"""The R package passes its own checks, opens older fits, and shows Python's errors."""

import sys

import matplotlib
import pytest

import selgraph as sg
from tests.helpers.paths import ROOT
from tests.helpers.processes import run_process

pytestmark = pytest.mark.r


def check_as_cran(folder, *flags, **variables):
    """Build the package in `folder`, and check it. Returns the output of its tests."""
    run_process("R", "CMD", "build", ROOT / "r-bridge", cwd=folder, **variables)
    # An empty local repository keeps the check off the network.
    (folder / "src/contrib").mkdir(parents=True)
    (folder / "src/contrib/PACKAGES").touch()
    (folder / "profile").write_text('options(repos = c(CRAN = Sys.getenv("EMPTY_REPOSITORY")))\n')
    offline = {
        "R_PROFILE_USER": str(folder / "profile"),
        "EMPTY_REPOSITORY": folder.as_uri(),
        "_R_CHECK_CRAN_INCOMING_REMOTE_": "false",
        "_R_CHECK_SYSTEM_CLOCK_": "false",
        "_R_CHECK_EXAMPLE_TIMING_THRESHOLD_": "600",  # other tests share the machine
    }
    command = ["R", "CMD", "check", "--as-cran", "--no-manual", *flags, *folder.glob("*.tar.gz")]
    log = run_process(*command, cwd=folder, **offline, **variables)
    assert "Status: OK" in log, log
    return (folder / "selgraph.Rcheck/tests/testthat.Rout").read_text()


def test_r_cmd_check_passes_on_reticulate(r, tmp_path):
    """The build has run the vignette, and the next test makes the slow checks of the source."""
    tests = check_as_cran(
        tmp_path,
        "--no-vignettes",
        "--no-codoc",
        _R_CHECK_USE_CODETOOLS_="false",
        _R_CHECK_RD_XREFS_="false",
        CI="true",  # so that nothing skips
        MPLCONFIGDIR=matplotlib.get_cachedir(),
    )
    assert "SKIP 0" in tests


def test_r_cmd_check_passes_without_python_except_in_ci(r, tmp_path):
    without_python = {"RETICULATE_PYTHON": str(tmp_path / "no-python")}
    assert "No Python with selgraph" in check_as_cran(tmp_path, CI="", **without_python)
    example = ["Rscript", "-e", "example(note_table, package = 'selgraph')"]
    library = str(tmp_path / "selgraph.Rcheck")
    log = run_process(*example, status=1, CI="true", R_LIBS=library, **without_python)
    assert "CI is set" in log


def test_every_help_page_has_a_value_and_examples_that_run():
    for page in (ROOT / "r-bridge/man").glob("*.Rd"):
        text = page.read_text("utf-8")
        if page.name != "reexports.Rd":
            assert "\\value{" in text, page.name
            assert "\\examples{" in text, page.name
        assert "\\dontrun" not in text, page.name
        assert "\\donttest" not in text, page.name


def test_testthat_passes_on_rpy2(r, tmp_path):
    (script := tmp_path / "run.R").write_text(
        'testthat::test_dir(commandArgs(TRUE), package = "selgraph", load_package = "installed",'
        ' reporter = "check", filter = "input|kinds|groups")\n'
        'stopifnot(!isNamespaceLoaded("reticulate"))\n'
    )
    log = run_process(sys.executable, "-m", "selgraph.r", script, ROOT / "r-bridge/tests/testthat")
    assert "FAIL 0 | WARN 0 | SKIP 0" in log


@pytest.mark.parametrize(
    "fit",
    [
        "selgraph(attitude, seed = 1)",
        "selgraph(attitude, method = 'polyhedral', seed = 1)",
        "selgraph_groups(iris, 'Species', method = 'naive', seed = 1, n_perm = 99)",
    ],
)
def test_a_fit_that_was_kept_without_traits_asks_for_them(r, fit):
    """Version 0.1 made fits without that field, and users have kept them with saveRDS()."""
    code = f"""
        fit <- suppressWarnings({fit})
        kept <- fit
        kept$traits <- NULL
        pdf(NULL)
        draws_the_same <- identical(plot(kept, "edges"), plot(fit, "edges"))
        dev.off()
        list(asked = selgraph:::method_traits(kept), own = fit$traits, same = draws_the_same)
    """
    found = r.from_r(r.run(code))
    assert set(found["asked"]) >= {"weights", "allows_for_selection"}
    assert found["asked"] == found["own"]
    assert found["same"]


def test_errors_have_the_same_text_in_r_and_python(r, data):
    with pytest.raises(sg.InputError) as caught:
        sg.SelectiveGraphModel(data.assign(é=1))
    code = "tryCatch(selgraph(data), selgraph_input_error = conditionMessage)"
    assert r.from_r(r.run(code, data=data.assign(é=1))) == str(caught.value)


def test_letters_that_pdf_lacks_give_one_warning_for_each_figure(r, data):
    code = """
        fit <- selgraph(data, method = "edgewise", lam = 0.01)
        list_codes <- function(type) {
          codes <- character()
          withCallingHandlers(plot(fit, type), warning = function(condition) {
            codes <<- c(codes, toString(condition$code))
            invokeRestart("muffleWarning")
          })
          toString(codes)
        }
        pdf(NULL)
        types <- c("network", "edges", "centrality", "differences", "pairs")
        found <- vapply(types, list_codes, "", USE.NAMES = FALSE)
        dev.off()
        found
    """
    named = data[list("abc")].set_axis(["睡眠", "수면", "c"], axis=1)
    assert list(r.from_r(r.run(code, data=named))) == ["missing-font"] * 5
