"""Excel workbooks, in both formats."""

import io
import re
import tracemalloc
import zipfile

import pytest
from openpyxl.styles import Font
from pandas.testing import assert_frame_equal

import selgraph as sg
from tests.files.examples import EXPECTED, xls, xlsx

ROWS = [
    ["Title"],
    [],
    ["id", *EXPECTED],
    ["s1", 1.5, 3, "north"],
    ["s2", "-2.25", None, "south"],
    ["s3", 0.5, 5, "north"],
]


def rewritten(content, pattern, new):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w") as to,
    ):
        for name in old.namelist():
            to.writestr(name, re.sub(pattern, new, old.read(name)))
    return out.getvalue()


@pytest.mark.parametrize("workbook", [xlsx, xls])
class TestBothFormats:
    def test_a_sheet_is_chosen_by_name_or_as_the_only_one_with_numbers(self, read, workbook):
        assert_frame_equal(read(workbook(ROWS)), EXPECTED)
        assert_frame_equal(read(workbook([["notes"]], ROWS), sheet="sheet1"), EXPECTED)
        with pytest.raises(sg.InputError, match="'sheet0', 'sheet1'"):
            read(workbook(ROWS, ROWS))
        with pytest.warns(sg.SelgraphWarning, match="only 'sheet1' holds numbers"):
            assert_frame_equal(read(workbook([["notes"]], ROWS)), EXPECTED)

    def test_a_hidden_sheet_is_read_only_by_name(self, read, workbook):
        as_text = [[cell and str(cell) for cell in row] for row in ROWS]
        content = workbook([["old", "older"], [1, 2]], as_text, hidden=[0])
        assert_frame_equal(read(content), EXPECTED)
        assert list(read(content, sheet="sheet0")) == ["old", "older"]

    @pytest.mark.parametrize("decimal", [",", None])
    def test_number_cells_keep_their_value(self, read, workbook, decimal):
        table = read(workbook([["a", "b"], [2.891, "1,5"], [1.25, 2.891]]), decimal=decimal)
        assert table.to_numpy().tolist() == [[2.891, 1.5], [1.25, 2.891]]


def test_a_formula_is_read_by_its_stored_value_or_refused(read):
    content = xlsx([["a", "b"], [1, "=A2*3"], [2, "=1/0"]])
    with pytest.raises(sg.InputError, match="Row 2 has a formula"):
        read(content)
    content = rewritten(content, rb"(A2\*3</f>)<v ?/?>(</v>)?", rb"\1<v>3</v>")
    content = rewritten(content, rb"><f>1/0</f><v ?/?>(</v>)?", b' t="e"><f>1/0</f><v>#DIV/0!</v>')
    with pytest.warns(sg.SelgraphWarning, match="'#DIV/0!' in column 'b', line 3"):
        assert read(content)["b"].fillna(-1).tolist() == [3, -1]


def test_a_far_empty_cell_costs_nothing(read):
    content = xlsx(ROWS, edit=lambda sheet: setattr(sheet["XFD20000"], "font", Font(bold=True)))
    read(xlsx(ROWS))
    tracemalloc.start()
    assert_frame_equal(read(content), EXPECTED)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_a_row_beyond_the_last_is_refused(read):
    with pytest.raises(sg.InputError, match="beyond Excel's last"):
        read(rewritten(xlsx(ROWS), b'<row r="6"', b'<row r="2000000000"'))


def test_a_strict_workbook_is_read(read):
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/(main|relationships)"
    strict = rewritten(xlsx(ROWS), usual, rb"purl.oclc.org/ooxml/\1/\2")
    strict = rewritten(strict, b"<workbook ", b'<workbook conformance="strict" ')
    assert_frame_equal(read(strict), EXPECTED)
