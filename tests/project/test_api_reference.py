"""The API reference is sound Markdown, and is the same wherever it is made."""

import re

import pytest

from scripts import api_reference


@pytest.fixture(scope="module")
def page():
    return api_reference.page()


def list_headings(page):
    return re.findall(r"^#+ `(.+)`$", page, re.MULTILINE)


def test_each_link_within_the_page_leads_to_one_heading(page):
    anchors = [heading.lower().replace(".", "") for heading in list_headings(page)]
    for link in re.findall(r"\]\(#(.+?)\)", page):
        assert anchors.count(link) == 1, link


def test_a_method_that_both_results_inherit_is_described_once(page):
    assert "SelectiveGraphResults.t_test" in list_headings(page)
    assert "SelectiveGroupResults.t_test" not in list_headings(page)
    assert page.count("| [`t_test`](#selectivegraphresultst_test) |") == 2


def test_members_from_other_packages_are_left_out(page):
    assert "Note" in list_headings(page)
    assert "Note.upper" not in list_headings(page)
    assert "FitSummary.add_table_params" not in list_headings(page)


def test_no_numpydoc_markup_is_left_outside_the_blocks_of_code(page):
    prose = re.sub(r"```.*?```", "", page, flags=re.DOTALL)
    assert re.findall(r"^ *(?:>>>|---+$|\.\. ).*", prose, re.MULTILINE) == []


def test_no_default_is_shown_by_its_address(page):
    assert " at 0x" not in page
