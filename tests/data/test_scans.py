"""Lists of arrays, sample masks and tables of confounds, as nilearn and fMRIPrep give them."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.series import NODES, assert_same_edges, draw_panel, draw_series

Model = sg.SelectiveGraphModel


@pytest.fixture
def long_table():
    return draw_panel([60, 70, 80, 90] * 3, 1).rename(
        columns=lambda name: {"a": "x1", "b": "x2", "c": "x3", "d": "x4", "e": "x5"}.get(name, name)
    )


@pytest.fixture
def arrays(long_table):
    return [rows.filter(like="x").to_numpy() for _, rows in long_table.groupby("id")]


@pytest.mark.parametrize("person", [None, "subject", [f"sub-{k}" for k in range(12)]])
def test_each_array_of_a_list_is_a_person(long_table, arrays, person):
    expected = Model(long_table, design=sg.Panel("id", time="t"))
    assert_same_edges(Model(arrays, design=sg.Panel(person)), expected)


def test_a_mapping_and_a_three_dimensional_array_are_lists_too(arrays):
    cut = [array[:60] for array in arrays]
    expected = Model(cut, design=sg.Panel())
    assert_same_edges(Model(np.array(cut), design=sg.Panel()), expected)
    assert_same_edges(
        Model(dict(zip("abcdefghijkl", cut, strict=True)), design=sg.Panel()), expected
    )


def test_a_person_may_have_several_arrays(long_table, arrays):
    table = long_table.assign(person=long_table["id"] // 2)
    expected = Model(table, design=sg.Panel("person", time="t", blocks="id"))
    assert_same_edges(Model(arrays, design=sg.Panel(np.arange(12) // 2)), expected)


def test_sample_masks_are_times_and_none_scrubs_nothing(long_table, arrays):
    mask = np.delete(np.arange(60), [5, 6, 30])
    scrubbed = [arrays[0][mask], *arrays[1:]]
    found = Model(scrubbed, design=sg.Panel(time=[mask] + [None] * 11, lags=1))
    expected = Model(long_table.drop([5, 6, 30]), design=sg.Panel("id", time="t", lags=1))
    assert_same_edges(found, expected)
    for first in (mask, np.isin(range(60), mask)):
        by_subset = Model.from_formula(
            ".", arrays, subset=[first] + [None] * 11, design=sg.Panel(lags=1)
        )
        assert_same_edges(by_subset, expected)
    with pytest.raises(sg.InputError, match="table 1 does not fit its 60 rows"):
        Model.from_formula(".", arrays, subset=[mask + 9] * 12, design=sg.Panel())
    with pytest.raises(sg.InputError, match="Table 1 has 60 rows, and time has 57 for it"):
        Model(arrays, design=sg.Panel(time=[mask] + [None] * 11))


def test_groups_take_a_label_for_each_array_or_a_list_for_each_group(long_table, arrays):
    groups = ["control"] * 6 + ["patient"] * 6
    table = long_table.assign(group=np.array(groups)[long_table["id"]])
    expected = sg.SelectiveGroupModel(table, "group", design=sg.Panel("id", time="t"))
    assert_same_edges(sg.SelectiveGroupModel(arrays, groups, design=sg.Panel()), expected)
    by_group = {"control": arrays[:6], "patient": arrays[6:]}
    assert_same_edges(sg.SelectiveGroupModel(by_group, design=sg.Panel()), expected)


def test_a_list_needs_a_design_and_the_same_columns(arrays):
    with pytest.raises(sg.InputError, match=r"Pass design=Panel\(\) if the tables"):
        Model(arrays)
    with pytest.raises(sg.InputError, match="Tables 1 and 13 have 5 and 4 columns"):
        Model([*arrays, arrays[0][:, :4]], design=sg.Panel())


@pytest.mark.parametrize("read", [sg.read_table, lambda path: pd.read_csv(path, sep="\t")])
def test_fmripreps_confounds_cost_their_first_row(tmp_path, read):
    series = draw_series(150, 1)
    motion = draw_series(150, 2)[["a"]].set_axis(["trans_x"], axis=1)
    motion["trans_x_derivative1"] = motion["trans_x"].diff()
    motion.to_csv(tmp_path / "confounds.tsv", sep="\t", na_rep="n/a", index=False)
    confounds = read(tmp_path / "confounds.tsv")

    found = Model.from_formula(". ~ confounds", series, design=sg.TimeSeries())
    joined = series.join(motion).iloc[1:]
    formula = ". ~ trans_x + trans_x_derivative1"
    assert_same_edges(found, Model.from_formula(formula, joined, design=sg.TimeSeries()))
    assert found.nodes == NODES
    assert "Dropped 1 of 150 rows" in " ".join(found.fit(seed=1).notes)
    with pytest.raises(sg.InputError, match=f"It has {len(confounds)} rows, and the data have 149"):
        Model.from_formula(". ~ confounds", series.iloc[1:], design=sg.TimeSeries())


def test_scans_may_have_different_confounds(arrays):
    rng = np.random.default_rng(1)
    confounds = [
        pd.DataFrame(rng.normal(size=(len(own), 1 + k % 3))) for k, own in enumerate(arrays)
    ]
    moved = [
        own + 9 * noise.sum(axis=1).to_numpy()[:, None]
        for own, noise in zip(arrays, confounds, strict=True)
    ]
    found = Model.from_formula(". ~ confounds", moved, design=sg.Panel())
    assert_same_edges(found, Model.from_formula(". ~ confounds", arrays, design=sg.Panel()))
    assert found._data.description.n_rows == 900


def test_a_confound_that_is_text_for_its_first_row_is_refused():
    table = draw_series(150, 1)
    table["motion"] = ["n/a", *table["a"].round(1).astype(str)[1:]]
    with pytest.raises(sg.InputError, match="Convert covariate 'motion' to numbers"):
        Model.from_formula(". ~ motion", table, design=sg.TimeSeries())


def test_inputs_in_mappings_are_matched_by_key(arrays):
    rng = np.random.default_rng(1)
    keys = [f"s{number}" for number in range(12)]
    confounds = [rng.normal(size=(len(own), 2)) for own in arrays]
    groups = [0] * 6 + [1] * 6
    expected = sg.SelectiveGroupModel.from_formula(
        ". ~ confounds", arrays, groups, design=sg.Panel()
    )

    scans = dict(zip(keys, arrays, strict=True))
    confounds = dict(sorted(zip(keys, confounds, strict=True), key=lambda item: item[0]))
    by_key = pd.Series(groups, keys).sort_index()
    for labels in (by_key, by_key.to_dict()):
        found = sg.SelectiveGroupModel.from_formula(
            ". ~ confounds", scans, labels, design=sg.Panel()
        )
        assert_same_edges(found, expected)
    with pytest.raises(sg.InputError, match="groups must have each of its keys once"):
        sg.SelectiveGroupModel(scans, by_key.iloc[1:], design=sg.Panel())
    del confounds["s3"]
    with pytest.raises(sg.InputError, match="Give confounds the same keys"):
        Model.from_formula(". ~ confounds", scans, design=sg.Panel())


def test_a_key_in_two_groups_is_one_person(arrays):
    by_condition = {"rest": dict(enumerate(arrays[:6])), "task": dict(enumerate(arrays[6:]))}
    design = sg.Panel([*range(6)] * 2)
    expected = sg.SelectiveGroupModel(arrays, ["rest"] * 6 + ["task"] * 6, design=design)
    assert_same_edges(sg.SelectiveGroupModel(by_condition, design=sg.Panel()), expected)


def test_each_scans_confounds_must_have_its_rows(arrays):
    confounds = [own[:, :1] ** 2 for own in reversed(arrays)]
    with pytest.raises(
        sg.InputError, match=f"Table 1 has 60 rows, and confounds has {len(confounds[0])}"
    ):
        Model.from_formula(". ~ confounds", arrays, design=sg.Panel())


def test_persons_may_be_in_the_tables_index(arrays):
    tables = [
        pd.DataFrame(own, pd.Index([number // 2] * len(own), name="subject"))
        for number, own in enumerate(arrays)
    ]
    assert Model(tables, design=sg.Panel("subject"))._data.description.design.n_units == 6
    with pytest.raises(sg.InputError, match="no column 'subjet'"):
        Model(tables, design=sg.Panel("subjet"))


@pytest.mark.parametrize("term", ["table", "table.motion.values", "array[:, 0]", "reordered"])
def test_outside_covariates_follow_rows_that_the_design_sorts(long_table, term):
    by_wave = long_table.sort_values("t", kind="stable")
    table = pd.DataFrame({"motion": by_wave["x1"] ** 2})
    array = table.to_numpy()  # noqa: F841  (the formula names these)
    reordered = table.sort_index()  # noqa: F841
    design = sg.Panel("id", time="t")
    expected = Model.from_formula(". ~ motion", by_wave.join(table), design=design)
    assert_same_edges(Model.from_formula(f". ~ {term}", by_wave, design=design), expected)
