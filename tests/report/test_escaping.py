"""Users' names stay text in HTML and CSV."""

import csv
import io
from xml.etree import ElementTree


def test_html_keeps_names_as_text(awkward):
    for shown in (awkward, awkward.t_test("EI[<b>x&y]"), awkward.wald_test("EI[<b>x&y]")):
        page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert page.find(".//b") is None
        assert "<b>x&y" in "".join(page.itertext())


def test_csv_holds_no_formula(awkward):
    cells = [cell for row in csv.reader(io.StringIO(awkward.summary().as_csv())) for cell in row]
    assert any(cell.startswith("'=1+1") for cell in cells)
    assert not any(cell.startswith(("=", "@")) for cell in cells)
