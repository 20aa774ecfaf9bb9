"""What a fit's summary states."""

from statsmodels.iolib.summary import Summary

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, SITES


def test_summary_states_settings_and_what_it_hides(res):
    summary = res.summary(0.1, max_edges=3)
    assert isinstance(summary, Summary)
    for expected in ("Seed:", "[0.05", f"{len(res.edges()) - 3} not shown", "[random-seed]"):
        assert expected in summary.as_text()
    assert f"{res.edges()['estimate'].abs().max():.3f}" in summary.as_text()


def test_the_summary_tells_how_the_matrix_was_made(incomplete_table):
    res = sg.SelectiveGraphModel(incomplete_table, clusters=SITES, **POLYCHORIC).fit(seed=1)
    text = " ".join(res.summary().as_text().split())
    for part in (
        "Correlation: mixed",
        f"Missing values: {incomplete_table.isna().sum().sum()} (pairwise)",
        f"Incomplete rows: {len(incomplete_table) - len(incomplete_table.dropna())} of 400",
        f"Effective n: {res.model.nobs_effective}",
        "No. Clusters: 50",
        "'a', 'b', 'c' as ordinal and 'd', 'e' as continuous",
    ):
        assert part in text
