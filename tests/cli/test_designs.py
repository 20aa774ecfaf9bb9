"""`selgraph fit` on groups, and on ordinal, incomplete and clustered data."""

import pandas as pd
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main
from tests.helpers.group_tables import draw_visits
from tests.helpers.mixed_tables import POLYCHORIC, SITES


def test_the_command_line_compares_groups(tmp_path, capsys):
    tables = draw_visits(100, 1)
    pd.concat(tables, names=["time"]).reset_index("time").to_csv(tmp_path / "in.csv", index=False)
    command = ["fit", str(tmp_path / "in.csv"), "--paired", "id", "--seed", "1", "--n-perm", "99"]
    assert main(command) == 1
    assert "need --groups" in capsys.readouterr().err
    output = ["--out", str(tmp_path / "out"), "--figures", "svg", "--adjust", "max-t"]
    assert main([*command, "--groups", "time", "--test", "GS[pre] = GS[post]", *output]) == 0
    res = sg.SelectiveGroupModel(dict(sorted(tables.items())), paired="id").fit(seed=1)
    written = pd.read_csv(tmp_path / "out" / "edges.csv")
    assert_allclose(written["estimate"], res.edges()["estimate"])
    tests = pd.read_csv(tmp_path / "out" / "invariance.csv", index_col=0)
    assert_allclose(tests, sg.load(tmp_path / "out" / "results.selgraph").invariance_test(99))
    assert {"network.svg", "all_pairs.csv", "group_edges.csv"} <= {
        file.name for file in (tmp_path / "out").iterdir()
    }


def test_flags_for_ordinal_missing_and_clustered_data_match_python(
    incomplete_table, tmp_path, capsys
):
    incomplete_table.assign(subject=SITES).to_csv(tmp_path / "data.csv", index=False)
    options = (
        "--correlation polychoric --ordinal a b --missing pairwise --clusters subject --seed 1"
    )
    assert main(["fit", str(tmp_path / "data.csv"), *options.split()]) == 0
    res = sg.SelectiveGraphModel(
        incomplete_table, ordinal=["a", "b"], clusters=SITES, **POLYCHORIC
    ).fit(seed=1)
    assert capsys.readouterr().out.split("Notes:")[0] == res.summary().as_text().split("Notes:")[0]
