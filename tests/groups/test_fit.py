"""What a fit to several groups refuses, and what it warns of."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import selgraph as sg
from tests.helpers.group_tables import draw_rows


def test_a_small_group_with_heavy_tails_gets_a_note():
    heavy = draw_rows(150, 1) * np.resize([1, 1, 1, 2.5], (150, 1))
    notes = sg.SelectiveGroupModel({"x": heavy, "y": draw_rows(150, 2)}).fit(seed=1).notes
    cautions = [note for note in notes if note.code == "small-heavy-tailed-group"]
    assert [note[:12] for note in cautions] == ["In group 'x'"]


@pytest.mark.parametrize(
    "options",
    [{"method": "polyhedral"}, {"offset": "paper"}, {"method": "split", "cov_type": "nonrobust"}],
)
def test_settings_that_cannot_compare_are_refused(table_by_sex, options):
    with pytest.raises(sg.InputError, match="at its default"):
        sg.SelectiveGroupModel(table_by_sex, "sex").fit(**options)


def test_a_group_too_small_for_the_graph_is_named():
    truth = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(12))
    model = sg.SelectiveGroupModel({"many": truth.sample(900, 1), "few": truth.sample(6, 2)})
    with pytest.raises(sg.FitError, match=r"larger lam.*group 'few', whose 6 observations"):
        model.fit(seed=1)


def test_a_graph_with_no_edge_still_has_the_test_of_all_pairs(table_by_sex, tmp_path):
    with pytest.warns(sg.SelgraphWarning, match="No edge was selected"):
        res = sg.SelectiveGroupModel(table_by_sex, "sex").fit(lam=5, seed=1)
    assert res.edges(adjust="max-t").empty
    assert res.invariance_test().isna().all(axis=None)
    assert res.centrality()["pvalue"].isna().all()
    assert res.all_pairs(99)["pvalue_adj"].between(0.01, 1).all()
    res.save(tmp_path / "fit")
    assert "0 of 10" in sg.load(tmp_path / "fit").summary().as_text()
    plt.close(res.plot_network()[0].figure)
    plt.close(res.plot_edges().figure)
