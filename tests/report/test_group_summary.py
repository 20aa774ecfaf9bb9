"""The summary of groups calls each number what it is."""

import numpy as np
import pytest

from tests.helpers.group_tables import draw_rows, fit_complete_graph, on_pairs, pcor


def test_signed_strengths_and_test_statistics_are_labelled_as_such():
    tables = {"a": draw_rows(200, 1), "b": draw_rows(200, 2)}
    res = fit_complete_graph(tables)
    summary = res.summary(n_perm=99)
    _, groups, tests, *_ = (table.data for table in summary.tables)

    signs = np.sign(on_pairs(-res.selection.precision.to_numpy()))
    assert groups[0][-1] == "signed strength"
    for row, table in zip(groups[1:], tables.values(), strict=True):
        assert float(row[-1]) == pytest.approx(signs @ on_pairs(pcor(table)), abs=0.001)

    assert tests[0] == ["", "test statistic", "p"]
    statistic = res.invariance_test(99).loc["global_strength", "statistic"]
    assert tests[3][:2] == ["Difference in signed strength (|z|)", f"{statistic:.3f}"]
    for text in (summary.as_text(), summary.as_html(), summary.as_latex(), summary.as_csv()):
        assert "test statistic" in text
    (note,) = [note for note in summary.notes if note.code == "test-statistics"]
    assert "not the global strength of NetworkComparisonTest" in note
