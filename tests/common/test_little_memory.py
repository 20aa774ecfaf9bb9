"""Large problems fit in batches or are refused, and a lack of memory is never a traceback."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._bridge import requests, wire
from selgraph._cli.main import main
from selgraph._common import memory
from selgraph._groups import cells, differences
from tests.helpers.group_tables import draw_rows

MB = 1e6


def measure_peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def compare(n_rows, n_groups, **options):
    table = draw_rows(n_rows, 1).assign(group=np.arange(n_rows) % n_groups)
    return sg.SelectiveGroupModel(table, "group", **options).fit(seed=1)


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 200 * MB)


@pytest.mark.parametrize(("n_rows", "n_groups"), [(60_000, 2), (4000, 40)])
def test_permutations_hold_no_floats_for_every_labelling_group_and_row(n_rows, n_groups):
    res = compare(n_rows, n_groups)
    all_at_once = 8 * 250 * n_groups * n_rows
    assert measure_peak(lambda: res.invariance_test(19)) < all_at_once / 2


@pytest.mark.parametrize("n_groups", [2, 3, 6])
def test_batches_change_no_number(n_groups, monkeypatch):
    clusters = np.random.default_rng(1).integers(300, size=600)
    whole, batched = (compare(600, n_groups, clusters=clusters) for _ in range(2))
    expected = [whole.invariance_test(299), whole.edges()[["ci_lower", "ci_upper"]]]
    monkeypatch.setattr(cells, "_VALUES_AT_ONCE", 20_000)
    monkeypatch.setattr(differences, "_EDGES_AT_ONCE", 3)
    assert_allclose(batched.invariance_test(299), expected[0], rtol=1e-10)
    assert_allclose(batched.edges()[["ci_lower", "ci_upper"]], expected[1], rtol=1e-10)


def test_max_t_counts_the_differences_between_many_groups(little_memory):
    res = compare(3500, 35)
    with pytest.raises(sg.FitError, match="Use adjust='holm'"):
        res.centrality("EI", adjust="max-t")


@pytest.mark.parametrize(
    "right",
    ["C(person)", "C(person, Sum) + age", "C(Q('person'))", "name", "C(site) * C(day)"],
)
def test_too_many_categories_are_refused_before_their_matrix_is_made(right, little_memory):
    rows = np.arange(12_000)
    table = draw_rows(12_000, 1).assign(person=rows // 2, site=rows % 31, day=rows % 37, age=rows)
    table["name"] = "p" + table["person"].astype(str)

    def build():
        with pytest.raises(sg.FitError, match=r"fewer categories.*12000 observations"):
            sg.SelectiveGraphModel.from_formula(f"a + b + c ~ {right}", table)

    assert measure_peak(build) < 20 * MB


def test_many_values_that_make_few_columns_are_not_refused(little_memory):
    table = draw_rows(12_000, 1)
    model = sg.SelectiveGraphModel.from_formula("a + b + c ~ d + C(e > 0)", table)
    assert model.nobs == 12_000 - 2


def allocate_too_much(*_, **__):
    return np.empty(2**57)


def test_the_command_line_words_a_shortage(data, tmp_path, monkeypatch, capsys):
    data.to_csv(tmp_path / "data.csv", index=False)
    monkeypatch.setattr(sg.SelectiveGraphModel, "fit", allocate_too_much)
    assert main(["fit", str(tmp_path / "data.csv")]) == 1
    assert "ran out of memory (Unable to allocate 1.00 EiB" in capsys.readouterr().err


def test_r_gets_a_shortage_as_an_error_of_the_fit(monkeypatch):
    monkeypatch.setattr(requests, "_run_action", allocate_too_much)
    reply = wire.decode(requests.answer())
    assert "ran out of memory" in reply["error"]
    assert "selgraph_fit_error" in reply["class"]
