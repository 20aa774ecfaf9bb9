"""An installed copy of the package works."""

import os
import subprocess
import sys

import pytest

from tests.helpers.paths import ROOT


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
