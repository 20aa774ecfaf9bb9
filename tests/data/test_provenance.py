"""What the reader says of a file reaches the fit's notes."""

import pytest

import selgraph as sg
from tests.helpers.notes import data_notes


def test_the_readers_remarks_reach_the_summary_and_the_saved_file(data, read, tmp_path):
    flawed = data.round(3).astype(str).assign(unused="1")
    flawed.loc[3, "a"], flawed.loc[4, "b"], flawed.loc[5, "unused"] = "#REF!", "-99", "one"
    table = read("Wave 2\n" + flawed.to_csv(index=False), na_values=-99)
    with pytest.warns(sg.SelgraphWarning) as caught:
        res = sg.SelectiveGraphModel(table.loc[1:, "a":"h"], missing="drop").fit(seed=1)
    assert len(caught) == 1  # the dropped rows; the reader has warned of the rest
    res.save(tmp_path / "saved")
    for results in (res, sg.load(tmp_path / "saved")):
        text = " ".join(str(results.summary()).split())
        assert "table.txt: Left out line 1 above the table." in text
        assert "'#REF!' in column 'a', line 6" in text
        assert "Read '-99' as missing in 'b'." in text
        assert "'unused'" not in text
    assert "#REF!" in data_notes(table.rename(columns=str.upper))
    groups = sg.SelectiveGroupModel.from_formula("a + b", {"x": table, "y": table.iloc[::-1]})
    assert any("#REF!" in note for note in groups.fit(seed=1).notes)


def test_a_clean_file_leaves_no_trace(data, read, silence):
    table = read(data.rename_axis("id").to_csv())
    assert (table.attrs, sg.SelectiveGraphModel(table).fit(seed=1).notes) == ({}, [])
