"""What users hand to a comparison of groups, and what they get back to show and keep."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main
from tests.test_groups import NODES, Model, rows, visits
from tests.test_storage import SAVED


@pytest.fixture(scope="module")
def table():
    return rows(240, 1).assign(sex=["m", "f", "f"] * 80)


@pytest.fixture(scope="module")
def compared(table):
    return Model(table, "sex", communities=list("ppqqq")).fit(seed=1)


def test_every_way_to_give_the_groups_agrees(table, compared):
    by_label = {label: part[NODES] for label, part in table.groupby("sex")}
    by_label["m"] = by_label["m"][NODES[::-1]]
    for model in (
        Model(table[NODES], list(table["sex"])),
        Model(table[NODES], table["sex"].sample(frac=1, random_state=1)),
        Model(table.set_index("sex"), "sex"),
        Model(by_label),
        Model.from_formula(".", table, "sex"),
        Model.from_formula(
            ". - sex ~ 1", pd.concat([table] * 2), "sex", subset=np.arange(480) < 240
        ),
    ):
        pd.testing.assert_frame_equal(model.fit(seed=1).edges(), compared.edges())


def test_labels_are_text_in_a_sensible_order(table):
    assert Model(table[NODES], [10.0, 9.0] * 120).groups == ["9", "10"]
    order = pd.Categorical(table["sex"], ["m", "unused", "f"])
    assert Model(table[NODES], order).groups == Model(table.assign(sex=order), "sex").groups
    assert Model(table[NODES], order).groups == ["m", "f"]
    res = Model(table[NODES], [2, 1] * 120).fit(seed=1)
    assert res[1] is res["1"] is res[1.0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(sex="f"), "two groups, and the data have only one, 'f'"),
        (lambda t: t.assign(sex=t["sex"].mask(t.index == 7)), r"group label is missing in 1.*'7'"),
        (lambda t: t.assign(sex=t["sex"].mask(t.index == 7, "f ")), "'f', 'f ' look alike"),
        (lambda t: t.assign(sex=t["sex"].mask(t.index == 7, "x")), "In group 'x': Too few rows"),
        (lambda t: t.assign(c=t["c"].where(t["sex"] == "f", 1)), "In group 'm': Constant.*'c'"),
        (lambda t: t.assign(c=t["c"].where(t["sex"] == "f")), "In group 'm': Every value.*'c'"),
        (lambda t: t.rename(columns={"sex": "Sex"}), "groups must be a column.*mean 'Sex'"),
    ],
)
def test_bad_tables_are_refused(table, change, message):
    with pytest.raises(sg.InputError, match=message):
        Model(change(table), "sex")


def test_bad_arguments_are_refused(table):
    nodes = table[NODES]
    for arguments, options, message in [
        ((nodes,), {}, "Pass groups="),
        (({"x": nodes, "y": nodes.drop(columns="b")},), {}, "different columns: one lacks 'b'"),
        (({"x": nodes, "y": nodes[:0]},), {}, "'y' has no rows"),
        ((nodes, ["x", "y"]), {}, "one label for each of 240 rows; got 2"),
        ((table, "sex"), {"clusters": "sex"}, "holds the groups"),
        ((table, "sex"), {"standardize": False}, "always scaled apart"),
        ((table, "sex"), {"paired": np.arange(240) // 3}, "'f': Person '0', '1'.*more than one"),
        ((table, "sex"), {"paired": [None, *range(239)]}, "person label is missing"),
        ((visits(90, 1),), {"paired": "id", "clusters": np.arange(180) % 40}, "several clusters"),
    ]:
        with pytest.raises(sg.InputError, match=message):
            Model(*arguments, **options)
    with pytest.raises(sg.InputError, match="'a', 'b' holds numbers in some groups and text"):
        Model.from_formula(".", {"x": nodes.assign(a="?"), "y": nodes.assign(b="?")})
    with pytest.raises(sg.InputError, match="same answers"):
        Model(visits(90, 1, stability=1), paired="id").fit()
    with pytest.warns(sg.SelgraphWarning, match="No person is in two groups"):
        Model(table, "sex", paired=range(240))


@pytest.mark.parametrize(
    "options",
    [{"method": "polyhedral"}, {"offset": "paper"}, {"method": "split", "cov_type": "nonrobust"}],
)
def test_settings_that_cannot_compare_are_refused(table, options):
    with pytest.raises(sg.InputError, match="at its default"):
        Model(table, "sex").fit(**options)


def test_a_group_too_small_for_the_graph_is_named():
    truth = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(12))
    model = Model({"many": truth.sample(900, 1), "few": truth.sample(6, 2)})
    with pytest.raises(sg.FitError, match=r"Group 'few', with 6 rows.*larger lam.*leave this"):
        model.fit(seed=1)


@pytest.mark.parametrize(
    ("hypothesis", "message"),
    [
        ("NS[a | x] - NS[a | m]", "no group 'x'. The groups are 'f', 'm'"),
        ("NS[a] - NS[a | m]", r"names its group, as in NS\[a \| f\]"),
        ("pcor[a, b, f]", r"as in pcor\[a, b \| f\]"),
        ("GS", r"as in GS\[f\]"),
        ("NS[z | f]", "no node 'z'"),
        (np.eye(3), "must be text"),
    ],
)
def test_bad_hypotheses_are_refused(compared, hypothesis, message):
    with pytest.raises(sg.InputError, match=message):
        compared.t_test(hypothesis)


def test_a_bar_in_a_name_needs_quotes_only_among_groups(table):
    renamed = table.rename(columns={"a": "a|1"}).replace({"f": "<f|$x$>, &"})
    res = Model(renamed, "sex").fit(seed=1)
    assert res.t_test("EI['a|1' | '<f|$x$>, &'] - EI['a|1' | m]").effect[0] == pytest.approx(
        res.centrality("EI")["estimate"][0]
    )
    assert res["m"].t_test("EI[a|1]").effect[0] == res["m"].centrality("EI")["estimate"][0]
    summary = res.summary(n_perm=99)
    assert "<f" not in summary.as_html()
    assert "$x$" not in summary.as_latex()


def test_a_column_is_ordinal_in_all_groups_or_none(table):
    coarse = table.assign(a=np.where(table["sex"] == "m", table["a"] > 0, (4 * table["a"]).round()))
    res = Model(coarse.assign(b=table["b"] > 0), "sex", correlation="polychoric").fit(seed=1)
    assert [res[label]._data.description.ordinal for label in res] == [("b",), ("b",)]


def test_dropped_rows_keep_their_persons_and_are_reported():
    tables = visits(100, 1)
    gappy = tables | {"pre": tables["pre"].assign(a=tables["pre"]["a"].mask(lambda a: a.index < 5))}
    with pytest.warns(sg.SelgraphWarning, match="In group 'pre': Dropped 5 of 100"):
        dropped = Model(gappy, paired="id", missing="drop").fit(seed=1)
    shuffled = {"pre": tables["pre"][5:], "post": tables["post"].sample(frac=1, random_state=1)}
    pd.testing.assert_frame_equal(dropped.edges(), Model(shuffled, paired="id").fit(seed=1).edges())
    assert "Paired persons:" in dropped.summary(n_perm=99).as_text()


def test_a_graph_with_no_edge_still_has_the_test_of_all_pairs(table, tmp_path):
    with pytest.warns(sg.SelgraphWarning, match="No edge was selected"):
        res = Model(table, "sex").fit(lam=5, seed=1)
    assert res.edges(adjust="max-t").empty
    assert res.invariance_test().isna().all(axis=None)
    assert res.centrality()["pvalue"].isna().all()
    assert res.all_pairs(99)["pvalue_adj"].between(0.01, 1).all()
    res.save(tmp_path / "fit")
    assert "0 of 10" in sg.load(tmp_path / "fit").summary().as_text()
    plt.close(res.plot_network()[0].figure)
    plt.close(res.plot_edges().figure)


def test_a_groups_own_results_know_where_their_graph_came_from(compared, tmp_path):
    compared["m"].save(tmp_path / "own")
    for own in (compared["m"], sg.load(tmp_path / "own")):
        assert "network of group 'm'" in " ".join(own.summary().as_text().split())
        with pytest.raises(sg.InputError, match="selected on all groups"):
            own.check_calibration()


def test_saved_and_pickled_results_answer_alike(compared, tmp_path):
    other_seed = compared.invariance_test(99, seed=5)
    compared.save(tmp_path / "fit")
    for again in (sg.load(tmp_path / "fit"), pickle.loads(pickle.dumps(compared))):
        assert str(again.summary()) == str(compared.summary())
        assert str(again["f"].summary()) == str(compared["f"].summary())
        assert again.centrality(weights="precision").equals(
            compared.centrality(weights="precision")
        )
        assert again.invariance_test(99, seed=5).equals(other_seed)
    loaded = sg.load(tmp_path / "fit")
    with pytest.raises(sg.InputError, match=r"hold no rows.*up to 9999 with seed 1"):
        loaded.invariance_test(seed=6)
    with pytest.raises(sg.InputError, match="hold no rows"):
        loaded.model.fit()
    with np.load(tmp_path / "fit") as archive:
        lengths = {n for name in archive if name != "record.json" for n in archive[name].shape}
    assert not lengths & {80, 160, 240}


def test_version_4_still_opens():
    """Never regenerate these two files. They hold a comparison of simulated visits."""
    res = sg.load(SAVED / "version4.selgraph")
    expected = pd.read_csv(SAVED / "version4.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert (res.groups, res.nobs) == (["pre", "post"], 220)
    assert "Largest difference in any pair" in res.summary().as_text()


def test_figures_share_a_layout_and_a_scale(compared):
    first, second = compared.plot_network()
    assert [ax.get_title().split("\n")[0] for ax in (first, second)] == ["f", "m"]
    assert [t.get_position() for t in first.texts] == [t.get_position() for t in second.texts]
    widest = [max(ax.collections[0].get_linewidths()) for ax in (first, second)]
    strongest = [compared[label].edges()["estimate"].abs().max() for label in compared]
    assert widest[0] / widest[1] == pytest.approx(strongest[0] / strongest[1])
    ax = compared.plot_edges()
    drawn = np.sort(ax.collections[-1].get_offsets()[:, 0])
    assert_allclose(drawn, np.sort(compared.edges()["estimate"]))
    assert "f less m" in ax.get_xlabel()
    assert "f less m" in compared.plot_centrality("BEI").get_xlabel()
    with pytest.raises(sg.InputError, match="one Axes for each of 2 groups"):
        compared.plot_network(ax=ax)
    plt.close("all")


def test_the_command_line_compares_groups(tmp_path, capsys):
    tables = visits(100, 1)
    pd.concat(tables, names=["time"]).reset_index("time").to_csv(tmp_path / "in.csv", index=False)
    command = ["fit", str(tmp_path / "in.csv"), "--paired", "id", "--seed", "1", "--n-perm", "99"]
    assert main(command) == 1
    assert "need --groups" in capsys.readouterr().err
    output = ["--out", str(tmp_path / "out"), "--figures", "svg", "--adjust", "max-t"]
    assert main([*command, "--groups", "time", "--test", "GS[pre] = GS[post]", *output]) == 0
    res = Model(dict(sorted(tables.items())), paired="id").fit(seed=1)
    written = pd.read_csv(tmp_path / "out" / "edges.csv")
    assert_allclose(written["estimate"], res.edges()["estimate"])
    tests = pd.read_csv(tmp_path / "out" / "invariance.csv", index_col=0)
    assert_allclose(tests, sg.load(tmp_path / "out" / "results.selgraph").invariance_test(99))
    assert {"network.svg", "all_pairs.csv", "group_edges.csv"} <= {
        file.name for file in (tmp_path / "out").iterdir()
    }
