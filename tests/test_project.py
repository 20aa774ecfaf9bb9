"""The docs run, the package installs, and its layers stay apart."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from scripts import api_reference
from vignettes.render import PAGES, render

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "selgraph"
# A module may import only from those before it.
LAYERS = """_version _common _settings _gaussian _samples _selection _inference _methods
    _targets _groups _data _files _study _report _figures _storage _api
    datasets simulate _bridge r _cli __main__ __init__""".split()  # noqa: SIM905


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", text)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_vignettes_show_what_they_compute(page, tmp_path, request):
    needs = {"brain": ["aomic"], "questionnaire": ["r"], "groups": ["aomic", "r"]}
    for fixture in needs.get(page.stem, []):
        request.getfixturevalue(fixture)
    fresh = render(page, tmp_path)
    assert_allclose(numbers(fresh), numbers(page.read_text("utf-8")), atol=0.0015, rtol=1e-3)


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


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_runs_the_quickstart(origin, tmp_path):
    def python(*arguments, **options):
        return subprocess.run(
            [sys.executable, *arguments],
            capture_output=True,
            text=True,
            check=True,
            cwd=tmp_path,
            **options,
        ).stdout

    alone, source = ["--no-deps", "--no-build-isolation"], f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        python("-m", "pip", "wheel", *alone, ROOT)
        source = next(tmp_path.glob("*.whl"))
    python("-m", "pip", "install", *alone, "--target", "site", source)
    # One run is enough, as each has to compile the package's loops anew.
    code = (
        (ROOT / "examples/quickstart.py").read_text()
        if origin == "wheel"
        else "import selgraph as sg\n"
    )
    printed = python("-c", code + "print(sg.__file__)", env=os.environ | {"PYTHONPATH": "site"})
    assert ("NS[precentral_L] - NS[parahippocampal_R]" in printed) == (origin == "wheel")
    assert str(tmp_path / "site") in printed
    assert (tmp_path / "site/selgraph/r/r-bridge/DESCRIPTION").exists()


def test_the_api_reference_is_current():
    assert api_reference.PAGE.read_text("utf-8") == api_reference.page()


def test_links_lead_somewhere():
    for page in [*PAGES, *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"


def test_imports_run_one_way():
    for file in SOURCE.rglob("*.py"):
        layer = LAYERS.index(file.relative_to(SOURCE).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("selgraph"):
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert LAYERS.index(name) <= layer, f"{file} imports {name}"
