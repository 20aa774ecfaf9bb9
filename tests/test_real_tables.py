"""What a model makes of tables as studies leave them. Honest tables must draw no warning."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import selgraph as sg

Model = sg.SelectiveGraphModel


def likert(n, p, seed=0, cuts=(-1.2, -0.4, 0.4, 1.2), loading=0.7):
    rng = np.random.default_rng(seed)
    latent = loading * rng.normal(size=(n, 1)) + np.sqrt(1 - loading**2) * rng.normal(size=(n, p))
    return pd.DataFrame(1 + np.digitize(latent, cuts), columns=[f"q{j}" for j in range(1, p + 1)])


def notes(table, formula=".", **options):
    return " ".join(Model.from_formula(formula, table, **options)._data.notes)


@pytest.mark.parametrize("n", [40, 300, 3000])
@pytest.mark.parametrize("p", [2, 3, 5, 9, 20])
@pytest.mark.parametrize("cuts", [(0,), (0.3, 1, 1.6), np.linspace(-2, 2, 8)], ids=len)
def test_honest_items_draw_no_note_but_on_rare_answers(n, p, cuts):
    found = Model(likert(n, p, [n, p], cuts))._data.notes
    assert [note for note in found if "a rare answer" not in note] == []


@pytest.mark.parametrize(
    ("value", "rows"), [(9, 6), (8, 6), (-1, 9), (88, 1), (-77, 2), (998, 1), (-99999, 1)]
)
def test_a_missing_code_on_a_scale_is_named(value, rows):
    table = likert(150, 3)
    table.loc[: rows - 1, "q2"] = value
    assert f"'q2' has {value} in {rows} of its rows" in notes(table)
    assert f"'q2' has {value}" in notes(table, "q1 + q3 ~ q2")


def test_codes_beside_measurements(data):
    age = np.random.default_rng(0).integers(18, 70, len(data))
    assert notes(data.assign(age=age)) == ""
    age[:6] = [99, 99, 99, -9, -9, -9]
    assert "'age' has -9 and 99 in 6" in notes(data.assign(age=age))


@pytest.mark.parametrize(
    ("name", "column", "message"),
    [
        ("SEQN", np.arange(300) * 7 + 83000, "looks like an identifier"),
        ("entry", np.arange(300) ** 2, "looks like an identifier"),
        ("scan_ID", np.arange(300) * 17 % 307, "looks like an identifier"),
        ("eTIV", np.sin(np.arange(300)), "sum up many regions"),
        ("rh_MeanThickness_thickness", np.sin(np.arange(300)), "sum up many regions"),
        ("Duration (in seconds)", np.sin(np.arange(300)), "survey program"),
        ("intake_complete", np.arange(300) % 3, "survey program"),
    ],
)
def test_a_column_that_is_no_node_is_named(data, name, column, message):
    assert message in (found := notes(data.assign(**{name: column})))
    assert repr(name) in found


@pytest.mark.parametrize("options", [{}, {"correlation": "spearman"}], ids=len)
@pytest.mark.parametrize("digits", [1, 2, 4])
def test_a_rounded_mean_is_refused(digits, options):
    table = likert(120, 6)
    table["scale"] = table[["q1", "q2", "q4"]].mean(axis=1).round(digits)
    with pytest.raises(sg.InputError, match="'q1', 'q2', 'q4', 'scale' are collinear"):
        Model(table, **options)


def test_a_mean_in_whole_steps_gets_a_note():
    table = likert(200, 6)
    table["scale"] = table[["q1", "q2", "q4"]].mean(axis=1).round()
    assert "'q1', 'q2', 'q4', 'scale' are nearly collinear" in notes(table)


def test_copied_rows_get_a_note(data):
    assert "5 of 305 rows are copies" in notes(pd.concat([data, data[:5]]))
    assert "copies" in notes(pd.concat([likert(200, 3)] * 2))
    assert "copies" in notes(pd.concat([likert(200, 20), likert(200, 20)[:20]]))


def test_subjects_that_repeat_get_a_note(data):
    visits = data.assign(pupil=np.arange(300) % 120 * 3, wave=np.arange(300) // 120)
    assert "By 'pupil', 300 rows belong to 120" in notes(visits, ". - pupil ~ C(wave)")
    assert notes(visits, ". ~ C(wave)", clusters="pupil") == ""
    assert "belong to 120" in notes(visits.set_index(visits["pupil"].rename("id")), "a + b")
    compared = sg.SelectiveGroupModel.from_formula(". - pupil", visits, "wave")
    assert any("paired=" in note for note in compared._data.notes)
    ages = data.assign(age=np.random.default_rng(0).integers(18, 70, 300), sex=np.arange(300) % 2)
    assert notes(ages, ". - age - sex") == ""


def test_gaps_that_leave_no_row_are_named(data):
    branches = data.assign(g=data["g"].where(data["a"] > 0), h=data["h"].where(data["a"] <= 0))
    for missing in ("raise", "drop"):
        with pytest.raises(sg.InputError, match="'g', 'h' leave none of the 300 rows complete"):
            Model(branches, missing=missing)


SITE = np.arange(300) % 3 + 1
LEVELS = ["low", "mid", "high"]


@pytest.mark.parametrize(
    ("column", "term", "meant"),
    [
        (pd.Categorical(SITE), "I(site == 2)", "I(site == 2)"),
        (pd.Categorical(SITE), "I(site == '2')", "I(site == 2)"),
        (pd.Categorical(SITE), "I(site >= 2)", "I(site >= 2)"),
        (pd.Categorical(SITE), "site", "C(site)"),
        (pd.Categorical(SITE), "C(site, Treatment('2'))", "C(site)"),
        (pd.Categorical(SITE == 2), "I(site == True)", "I(site == 2)"),
        (pd.Categorical.from_codes(SITE - 1, LEVELS, True), "I(site > 'low')", "I(site > 1)"),
        (pd.Categorical.from_codes(SITE - 1, [*LEVELS, "unused"], True), "site", "C(site)"),
    ],
)
def test_categorical_covariates_keep_their_values_and_order(data, column, term, meant, silence):
    data = data.assign(a=data["a"] + SITE**2, e=data["e"] + 3 * (SITE == 2))
    found = Model.from_formula(f". ~ {term}", data.assign(site=column))
    expected = Model.from_formula(f". ~ {meant}", data.assign(site=SITE))
    assert found.nobs == expected.nobs
    assert_allclose(found.corr, expected.corr)


def test_a_covariate_that_adjusts_for_nothing_is_named(data):
    found = notes(data.assign(site=SITE.astype(str)), ". ~ I(site == 2)")
    assert "'I(site == 2)' is the same in every row" in found


def test_a_formula_can_name_the_index_and_pass_over_twins(data):
    by_id = data.rename_axis("id")
    assert Model.from_formula(". - id", by_id).nodes == list(data)
    twins = pd.concat([data, data[["h"]], pd.DataFrame("ok", data.index, ["note"] * 2)], axis=1)
    assert Model.from_formula("a + b ~ c", twins).nodes == ["a", "b"]
    with pytest.raises(sg.InputError, match="Duplicate names: 'h'"):
        Model.from_formula(".", twins)


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_arrow_tables_keep_their_names_and_types(data, convert):
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(300)]
    table = data.assign(a=data["a"].mask(data.index < 3), seen=days)
    model = Model.from_formula(".", convert(table))
    assert (model.nodes, model.nobs) == (list(data), 297)
    with pytest.raises(sg.InputError, match="'seen' is not numeric"):
        Model(convert(table), missing="drop")


def test_a_polars_enum_keeps_its_order():
    codes = likert(200, 2, cuts=(-0.5, 0.5)) - 1
    words = pl.DataFrame({name: np.take(LEVELS, own) for name, own in codes.items()})
    ordered = Model(words.cast(pl.Enum(LEVELS)), correlation="polychoric")
    assert_allclose(ordered.corr, Model(codes, correlation="polychoric").corr)


def test_the_readers_remarks_reach_the_summary_and_the_saved_file(data, read, tmp_path):
    flawed = data.round(3).astype(str).assign(unused="1")
    flawed.loc[3, "a"], flawed.loc[4, "b"], flawed.loc[5, "unused"] = "#REF!", "-99", "one"
    table = read("Wave 2\n" + flawed.to_csv(index=False), na_values=-99)
    with pytest.warns(sg.SelgraphWarning) as caught:
        res = Model(table.loc[1:, "a":"h"], missing="drop").fit(seed=1)
    assert len(caught) == 1  # the dropped rows; the reader has warned of the rest
    res.save(tmp_path / "saved")
    for results in (res, sg.load(tmp_path / "saved")):
        text = " ".join(str(results.summary()).split())
        assert "table.txt: Left out line 1 above the table." in text
        assert "'#REF!' in column 'a', line 6" in text
        assert "Read '-99' as missing in 'b'." in text
        assert "'unused'" not in text
    assert "#REF!" in notes(table.rename(columns=str.upper))
    groups = sg.SelectiveGroupModel.from_formula("a + b", {"x": table, "y": table.iloc[::-1]})
    assert any("#REF!" in note for note in groups.fit(seed=1).notes)


def test_a_clean_file_leaves_no_trace(data, read, silence):
    table = read(data.rename_axis("id").to_csv())
    assert (table.attrs, Model(table).fit(seed=1).notes) == ({}, [])
