"""The manual lists each code that the source gives a note, with its severity."""

import ast
import re

from tests.helpers.paths import ROOT
from tests.helpers.source import list_source_files, parse

# The functions whose first argument is a code, with the severity that each gives.
SEVERITIES = {
    "warning_note": "warning",
    "doubt": "warning",
    "info_note": "info",
    "record": "info",
    "record_of_columns": "info",
}


def find_codes():
    for file in list_source_files():
        calls = [node for node in ast.walk(parse(file)) if isinstance(node, ast.Call)]
        for call in calls:
            function = ast.unparse(call.func).rpartition(".")[2]
            if function in SEVERITIES and isinstance(call.args[0], ast.Constant):
                yield call.args[0].value, SEVERITIES[function]


def test_the_manual_lists_exactly_the_codes_in_the_source():
    page = (ROOT / "docs/notes.md").read_text("utf-8")
    listed = re.findall(r"^\| `([a-z0-9-]+)` \| (warning|info) \|", page, re.MULTILINE)
    assert set(listed) == set(find_codes())
    assert len(listed) == len({code for code, _ in listed})
