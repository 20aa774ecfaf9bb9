"""The README, the manual and the vignettes run, and are current."""

import re

import pytest
from numpy.testing import assert_allclose

from scripts import api_reference
from tests.helpers.paths import ROOT
from vignettes.render import PAGES, render

FIXTURES_OF_PAGE = {
    "brain": ["aomic"],
    "fmri": ["nitime"],
    "groups": ["aomic", "r"],
    "ptsd": ["ptsd"],
    "ptsd-r": ["ptsd", "r"],
    "questionnaire": ["r"],
}


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", text)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_vignettes_show_what_they_compute(page, tmp_path, request):
    for fixture in FIXTURES_OF_PAGE.get(page.stem, []):
        request.getfixturevalue(fixture)
    fresh = render(page, tmp_path)
    assert_allclose(numbers(fresh), numbers(page.read_text("utf-8")), atol=0.0015, rtol=1e-3)


def test_rendering_replaces_the_output_and_keeps_the_alternative_text(tmp_path):
    code = "```python\nimport matplotlib.pyplot as plt\nprint(2)\nplt.figure()\nplt.figure()\n```\n"
    page = tmp_path / "page.md"
    page.write_text(code + "\n```text\n1\n```\n\n![Nothing (yet)](figures/old.png)\n")
    figures = "\n![Nothing (yet)](figures/page-1.png)\n\n![Figure](figures/page-2.png)\n"
    assert render(page, tmp_path) == code + "\n```text\n2\n```\n" + figures


@pytest.mark.r
def test_an_r_page_shows_what_the_console_would(r, tmp_path):
    silent = "```r\nx <- 2\n```\n"
    loud = "```r\nx + 1\nwarning('Mind this.')\nplot(x)\n```\n"
    page = tmp_path / "page-r.md"
    page.write_text(silent + loud)
    shown = "\n```text\n[1] 3\nWarning: Mind this.\n```\n\n![Figure](figures/page-r-1.png)\n"
    assert render(page, tmp_path) == silent + loud + shown


def test_the_readme_shows_the_quickstart():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    assert blocks == [(ROOT / "examples/quickstart.py").read_text()]


@pytest.mark.r
def test_the_r_code_in_the_readme_and_manual_runs(r):
    text = "".join((ROOT / page).read_text("utf-8") for page in ("README.md", "docs/r.md"))
    blocks = [
        code for code in re.findall(r"```r\n(.*?)```", text, re.DOTALL) if "install" not in code
    ]
    assert r.from_r(r.run("pdf(NULL)\n" + "".join(blocks) + "dev.off(); nobs(fit)")) == 30


def test_the_api_reference_is_current():
    assert api_reference.PAGE.read_text("utf-8") == api_reference.page()


def test_relative_links_point_to_files_that_exist():
    for page in [*PAGES, *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
