"""--covariates: its reading options, its ids and its columns."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from selgraph._cli.main import main

IDS = pd.Index([f"s{row}" for row in range(300)], name="sample_id")
AGES = np.where(np.arange(300) % 50 == 0, 999, 20 + np.arange(300) * 7 % 41)


@pytest.fixture(autouse=True)
def files(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data.set_axis(IDS).to_csv("nodes.csv")
    pd.DataFrame({"age": AGES}, index=IDS).iloc[::-1].to_csv("ages.csv")


def fit(*arguments):
    assert main(["fit", *arguments, "--seed", "1", "--out", "o", "--overwrite"]) == 0
    return sg.load("o/results.selgraph")


@pytest.mark.parametrize("flags", [["--na-values", "999"], ["--na-in", "age", "999"]])
def test_codes_for_missing_apply_to_it(data, flags):
    res = fit("nodes.csv", "--covariates", "ages.csv", "--formula", ". ~ age", *flags)
    in_one_table = data.assign(age=AGES)[AGES < 999]
    expected = sg.SelectiveGraphModel.from_formula(". ~ age", in_one_table).fit(seed=1)
    pd.testing.assert_series_equal(res.params, expected.params)
    assert "ages.csv: Read '999' as missing in 'age'." in res.notes


def test_the_decimal_mark_applies_only_if_it_leaves_its_own_open(data):
    data.set_axis(IDS).to_csv("nodes.csv", sep=";", decimal=",")
    volumes = 1.001 + np.arange(300) * 13 % 97 / 100
    table = pd.DataFrame({"volume": volumes.round(3)}, index=IDS)
    table.to_csv("open.tsv", sep="\t", decimal=",", float_format="%.3f")
    table.to_csv("own.csv")
    flags = ["--decimal", ",", "--formula", ". ~ np.log(volume - 1)"]
    from_open = fit("nodes.csv", "--covariates", "open.tsv", *flags)
    from_own = fit("nodes.csv", "--covariates", "own.csv", *flags)
    pd.testing.assert_series_equal(from_open.params, from_own.params)


def test_subjects_in_it_get_the_note_even_if_they_come_first():
    subjects = np.arange(300) % 30
    meta = pd.DataFrame({"subject": subjects, "sample_id": IDS, "arm": subjects % 2})
    meta.to_csv("meta.csv", index=False)
    flags = ["--covariates", "meta.csv", "--groups", "arm", "--n-perm", "99"]
    assert "repeated-subjects" in [note.code for note in fit("nodes.csv", *flags).notes]
    clustered = fit("nodes.csv", *flags, "--clusters", "subject")
    assert "repeated-subjects" not in [note.code for note in clustered.notes]


def test_its_columns_are_nodes_only_by_name():
    second = ["--covariates", "ages.csv", "--rows", "age < 100"]
    assert fit("nodes.csv", *second).model.nodes == list("abcdefgh")
    assert fit("nodes.csv", *second, "--columns", "a*", "b").model.nodes == ["a", "b"]
    assert fit("nodes.csv", *second, "--columns", "a", "age").model.nodes == ["a", "age"]


def test_the_ids_can_be_dropped_but_are_no_node(capsys):
    assert fit("nodes.csv", "--drop", "sample_id").model.nodes == list("abcdefgh")
    assert fit("nodes.csv", "--drop", "sample_id:c").model.nodes == list("defgh")
    assert main(["fit", "nodes.csv", "--columns", "sample_id", "a", "b"]) == 1
    assert "taken for the ids" in capsys.readouterr().err


def test_a_pattern_that_matches_only_its_columns_takes_those(capsys):
    res = fit(
        "nodes.csv", "--covariates", "ages.csv", "--columns", "a:c", "ag*", "--na-values", "0"
    )
    assert res.model.nodes == ["a", "b", "c", "age"]
    assert "does nothing" not in capsys.readouterr().err
