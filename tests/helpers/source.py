"""The package's source files, for tests that read the code."""

import ast
from functools import cache

from tests.helpers.paths import ROOT

SOURCE = ROOT / "selgraph"
R_SOURCE = ROOT / "r-bridge/R"


def list_source_files():
    return sorted(SOURCE.rglob("*.py"))


@cache
def parse(file):
    return ast.parse(file.read_text("utf-8"))
