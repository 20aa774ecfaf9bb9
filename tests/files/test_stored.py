"""SPSS, Stata, rds and Parquet. R's haven writes the first two, so two libraries must agree."""

import os
from importlib.metadata import version

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._data.provenance import Log
from selgraph._files.spss_stata import read_spss

SURVEY = """
answers <- c(never = 1, often = 2, always = 3)
if (format == "dta") {
  mood <- haven::labelled(c(3, 1, haven::tagged_na("a"), 2), answers)
  hours <- c(7.5, haven::tagged_na("b"), 6, 8)
} else {
  mood <- haven::labelled_spss(c(3, 1, 9, 2), c(answers, refused = 9), na_values = 9)
  hours <- haven::labelled_spss(c(7.5, -2, 6, 8), c(unknown = -2), na_range = c(-9, -1))
}
survey <- data.frame(id = 11:14, site = c("Köln", NA, "Oslo", "Oslo"))
survey$mood <- mood
survey$hours <- hours
survey$pain <- haven::labelled(c(1, 4, 7, 5), c(none = 1, worst = 7))
survey$seen <- as.Date("2024-05-01") + 0:3
list(sav = haven::write_sav, dta = haven::write_dta, rds = saveRDS)[[format]](survey, path)
"""


def crash(*_, **__):
    os._exit(1)


@pytest.mark.r
@pytest.mark.parametrize("kind", ["sav", "dta", "rds"])
def test_declared_missing_values_and_value_labels_are_applied(r, kind, tmp_path, silence):
    r.run(SURVEY, format=kind, path=str(path := tmp_path / f"survey.{kind}"))
    table = sg.read_table(path)
    answers = pd.Categorical(["always", "never", None, "often"], ["never", "often", "always"], True)
    expected = pd.DataFrame(
        {
            "site": ["Köln", np.nan, "Oslo", "Oslo"],
            "mood": answers,
            "hours": [7.5, np.nan, 6, 8],
            "pain": [1.0, 4, 7, 5],
        },
        pd.Index([11, 12, 13, 14], name="id"),
    )
    assert_frame_equal(table.drop(columns="seen"), expected)
    assert table["seen"].iloc[3] == pd.Timestamp("2024-05-04")
    codes = sg.read_table(path, value_labels=False, na_values={"mood": "never", "pain": 7})
    assert codes[["mood", "pain"]].fillna(0).T.to_numpy().tolist() == [[3, 0, 0, 2], [1, 4, 0, 5]]
    with pytest.raises(sg.InputError, match="header=, which does not apply"):
        sg.read_table(path, header=True)


@pytest.mark.r
def test_a_label_that_is_no_answer_gets_a_warning(r, tmp_path):
    labelled = 'haven::labelled(c(1, 2, 3), c(no = 1, yes = 2, "Don\'t know" = 3))'
    r.run(f"haven::write_sav(data.frame(a = {labelled}), path)", path=str(tmp_path / "t"))
    with pytest.warns(
        sg.SelgraphWarning, match=r"Don't know\" as missing.*'a' each counts as an answer"
    ):
        sg.read_table(tmp_path / "t")


@pytest.mark.r
@pytest.mark.parametrize("packing", ["gzip", "bzip2", "xz"])
def test_an_rds_file_keeps_its_column_types(r, packing, tmp_path):
    code = """
    x <- data.frame(n = c(1L, NA), yes = c(NA, TRUE), row.names = c("p", "q"))
    x$level <- ordered(c("high", NA), c("low", "high"))
    x$z <- scale(c(1, 3), scale = FALSE)
    x$nested <- list(1, 2:3)
    saveRDS(x, path, compress = packing)
    """
    r.run(code, path=str(tmp_path / "t"), packing=packing)
    with pytest.warns(sg.SelgraphWarning, match="'nested' holds a list"):
        table = sg.read_table(tmp_path / "t")
    expected = {
        "n": [1, np.nan],
        "yes": pd.array([None, True], "boolean"),
        "level": pd.Categorical(["high", None], ["low", "high"], True),
        "z": [-1.0, 1.0],
    }
    assert_frame_equal(table, pd.DataFrame(expected, ["p", "q"]))


@pytest.mark.r
def test_an_rds_matrix_is_read_and_other_objects_are_refused(r, tmp_path):
    path = str(tmp_path / "t")
    r.run("saveRDS(cor(mtcars[1:3]), path)", path=path)
    assert sg.read_matrix(path).loc["disp", "mpg"] == pytest.approx(-0.8475514)
    r.run("saveRDS(t(as.matrix(mtcars[1:3])), path)", path=path)
    assert sg.read_table(path, transpose=True).loc["Valiant", "disp"] == 225
    for code, message in {
        "list(a = 1:3)": "neither a data frame nor a matrix",
        "data.frame(a = 1, a = 2, check.names = FALSE)": "Several columns are named 'a'",
        "data.frame(a = 1:2e9)": "over 50,000,000 cells",
    }.items():
        r.run(f"saveRDS({code}, path)", path=path)
        with pytest.raises(sg.InputError, match=message):
            sg.read_table(path)


def test_the_columns_that_spss_declares_nominal_are_known(tmp_path):
    table = pd.DataFrame({"region": [1, 2, 3], "mood": [3, 1, 2], "hours": [7.5, 6, 8]})
    levels = {"region": "nominal", "mood": "ordinal", "hours": "scale"}
    path = tmp_path / "survey.sav"
    pyreadstat.write_sav(table, path, variable_measure=levels)
    assert read_spss(path.read_bytes(), None, Log()).nominal == {"region"}


def test_a_crash_of_the_spss_reader_is_a_refusal(read, monkeypatch):
    with pytest.raises(sg.InputError, match="not an SPSS file, or it is damaged"):
        read(b"$FL2 and no more")
    monkeypatch.setattr("pyreadstat.read_sav", crash)
    with pytest.raises(sg.InputError, match="its reader crashed"):
        read(b"$FL2")


def test_a_parquet_file_keeps_its_index_and_categories(read):
    levels = pd.Categorical(["high", "low", None], ["low", "high"], ordered=True)
    table = pd.DataFrame({"a": [1.5, -9, 2], "b": levels}, pd.Index(list("xyz"), name="subject"))
    assert_frame_equal(read(table.to_parquet()), table)
    assert_frame_equal(read(table.reset_index().to_parquet()), table)
    assert read(table.to_parquet(), na_values=-9)["a"].isna().sum() == 1


def test_lists_and_records_in_a_parquet_file_are_left_out(read):
    table = pd.DataFrame({"a": [1.5, 2], "b": [3, 4]}, pd.Index(["x", "y"], name="subject"))
    nested = table.assign(ticked=[[1, 2], []], place=[{"east": 1.0}, {"east": 2.0}])
    with pytest.warns(sg.SelgraphWarning, match="'(ticked|place)' holds lists or records"):
        assert_frame_equal(read(nested[["ticked", "a", "place", "b"]].to_parquet()), table)


@pytest.mark.r
@pytest.mark.parametrize(
    "writer",
    [
        "saveRDS(x, path)",
        "saveRDS(x, path, ascii = TRUE)",
        "saveRDS(x, path, ascii = TRUE, compress = FALSE, version = 2)",
        "writeBin(serialize(x, NULL, xdr = FALSE), path)",
    ],
)
def test_labelled_text_and_unusual_factors_are_read_from_each_form_of_rds(r, writer, tmp_path):
    code = """
    x <- data.frame(n = c(1L, NA, 3L), hours = c(NA, 7.25, 6))
    x$arm <- haven::labelled_spss(c("t", "?", NA), c(treated = "t"), na_values = "?")
    x$mood <- addNA(ordered(c("high", NA, "low"), c("low", "high")))
    x$site <- structure(factor(c("Köln", "Oslo", NA)), class = c("labelled", "factor"))
    """
    path = tmp_path / "t"
    r.run(code + writer, path=str(path))
    if "xdr" in writer and version("rdata").startswith("1.0"):
        with pytest.raises(sg.InputError, match="the defaults of saveRDS"):
            sg.read_table(path)
        return
    table = sg.read_table(path)
    expected = {
        "n": [1, np.nan, 3],
        "hours": [np.nan, 7.25, 6],
        "mood": pd.Categorical(["high", None, "low"], ["low", "high"], ordered=True),
        "site": pd.Categorical(["Köln", "Oslo", None]),
    }
    assert_frame_equal(table.drop(columns="arm"), pd.DataFrame(expected))
    assert table["arm"].fillna("missing").tolist() == ["t", "missing", "missing"]
