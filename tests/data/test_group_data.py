"""The ways to give groups and pairs, good and bad."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.group_tables import NODES, draw_visits


def test_every_way_to_give_the_groups_agrees(table_by_sex, compared_by_sex):
    by_label = {label: part[NODES] for label, part in table_by_sex.groupby("sex")}
    by_label["m"] = by_label["m"][NODES[::-1]]
    for model in (
        sg.SelectiveGroupModel(table_by_sex[NODES], list(table_by_sex["sex"])),
        sg.SelectiveGroupModel(
            table_by_sex[NODES], table_by_sex["sex"].sample(frac=1, random_state=1)
        ),
        sg.SelectiveGroupModel(table_by_sex.set_index("sex"), "sex"),
        sg.SelectiveGroupModel(by_label),
        sg.SelectiveGroupModel.from_formula(".", table_by_sex, "sex"),
        sg.SelectiveGroupModel.from_formula(
            ". - sex ~ 1", pd.concat([table_by_sex] * 2), "sex", subset=np.arange(480) < 240
        ),
    ):
        pd.testing.assert_frame_equal(model.fit(seed=1).edges(), compared_by_sex.edges())


def test_labels_are_text_in_a_sensible_order(table_by_sex):
    assert sg.SelectiveGroupModel(table_by_sex[NODES], [10.0, 9.0] * 120).groups == ["9", "10"]
    order = pd.Categorical(table_by_sex["sex"], ["m", "unused", "f"])
    assert (
        sg.SelectiveGroupModel(table_by_sex[NODES], order).groups
        == sg.SelectiveGroupModel(table_by_sex.assign(sex=order), "sex").groups
    )
    assert sg.SelectiveGroupModel(table_by_sex[NODES], order).groups == ["m", "f"]
    res = sg.SelectiveGroupModel(table_by_sex[NODES], [2, 1] * 120).fit(seed=1)
    assert res[1] is res["1"] is res[1.0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(sex="f"), "two groups, and the data have only one, 'f'"),
        (lambda t: t.assign(sex=t["sex"].mask(t.index == 7)), r"group label is missing in 1.*'7'"),
        (
            lambda t: t.assign(sex=t["sex"].mask(t.index == 7, "f ")),
            "groups 'f', 'f ',.*look alike",
        ),
        (
            lambda t: t.assign(sex=t["sex"].mask(t.index == 7, "x")),
            "In group 'x': .*too few observations",
        ),
        (
            lambda t: t.assign(c=t["c"].where(t["sex"] == "f", 1)),
            "In group 'm': Drop 'c'.*Constant",
        ),
        (lambda t: t.assign(c=t["c"].where(t["sex"] == "f")), "In group 'm': .*Every value.*'c'"),
        (lambda t: t.rename(columns={"sex": "Sex"}), "groups must be a column.*mean 'Sex'"),
    ],
)
def test_bad_tables_are_refused(table_by_sex, change, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGroupModel(change(table_by_sex), "sex")


def test_bad_arguments_are_refused(table_by_sex):
    nodes = table_by_sex[NODES]
    for arguments, options, message in [
        ((nodes,), {}, "Pass groups="),
        (({"x": nodes, "y": nodes.drop(columns="b")},), {}, "different columns: one lacks 'b'"),
        (({"x": nodes, "y": nodes[:0]},), {}, "'y' has no rows"),
        ((nodes, ["x", "y"]), {}, "one label for each of 240 rows; got 2"),
        ((table_by_sex, "sex"), {"clusters": "sex"}, "holds the groups"),
        ((table_by_sex, "sex"), {"standardize": False}, "always scaled on its own"),
        (
            (table_by_sex, "sex"),
            {"paired": np.arange(240) // 3},
            "'f': .*as clusters.*these have more: '0', '1'",
        ),
        ((table_by_sex, "sex"), {"paired": [None, *range(239)]}, "person label is missing"),
        (
            (draw_visits(90, 1),),
            {"paired": "id", "clusters": np.arange(180) % 40},
            "several clusters",
        ),
    ]:
        with pytest.raises(sg.InputError, match=message):
            sg.SelectiveGroupModel(*arguments, **options)
    with pytest.raises(
        sg.InputError,
        match=r"leave out 'a', 'b'. Some groups have numbers there, and others have text",
    ):
        sg.SelectiveGroupModel.from_formula(
            ".", {"x": nodes.assign(a="?"), "y": nodes.assign(b="?")}
        )
    with pytest.raises(sg.InputError, match="same answers"):
        sg.SelectiveGroupModel(draw_visits(90, 1, stability=1), paired="id").fit()
    with pytest.warns(sg.SelgraphWarning, match="No person is in two groups"):
        sg.SelectiveGroupModel(table_by_sex, "sex", paired=range(240))


def test_a_column_is_ordinal_in_all_groups_or_none(table_by_sex):
    coarse = table_by_sex.assign(
        a=np.where(
            table_by_sex["sex"] == "m", table_by_sex["a"] > 0, (4 * table_by_sex["a"]).round()
        )
    )
    res = sg.SelectiveGroupModel(
        coarse.assign(b=table_by_sex["b"] > 0), "sex", correlation="polychoric"
    ).fit(seed=1)
    assert [res[label].model._data.description.ordinal for label in res] == [("b",), ("b",)]


def test_dropped_rows_keep_their_persons_and_are_reported():
    tables = draw_visits(100, 1)
    gappy = tables | {"pre": tables["pre"].assign(a=tables["pre"]["a"].mask(lambda a: a.index < 5))}
    with pytest.warns(sg.SelgraphWarning, match="In group 'pre': Dropped 5 of 100"):
        dropped = sg.SelectiveGroupModel(gappy, paired="id", missing="drop").fit(seed=1)
    shuffled = {"pre": tables["pre"][5:], "post": tables["post"].sample(frac=1, random_state=1)}
    pd.testing.assert_frame_equal(
        dropped.edges(), sg.SelectiveGroupModel(shuffled, paired="id").fit(seed=1).edges()
    )
    assert "Paired persons:" in dropped.summary(n_perm=99).as_text()
