"""A comparison of groups answers alike after saving or pickling."""

import pickle

import numpy as np
import pytest

import selgraph as sg


def test_a_groups_own_results_know_where_their_graph_came_from(compared_by_sex, tmp_path):
    compared_by_sex["m"].save(tmp_path / "own")
    for own in (compared_by_sex["m"], sg.load(tmp_path / "own")):
        assert "network of group 'm'" in " ".join(own.summary().as_text().split())
        with pytest.raises(sg.InputError, match="selected on all groups"):
            own.check_calibration()


def test_saved_and_pickled_results_answer_alike(compared_by_sex, tmp_path):
    other_seed = compared_by_sex.invariance_test(99, seed=5)
    compared_by_sex.save(tmp_path / "fit")
    for again in (sg.load(tmp_path / "fit"), pickle.loads(pickle.dumps(compared_by_sex))):
        assert str(again.summary()) == str(compared_by_sex.summary())
        assert str(again["f"].summary()) == str(compared_by_sex["f"].summary())
        assert again.centrality(weights="precision").equals(
            compared_by_sex.centrality(weights="precision")
        )
        assert again.invariance_test(99, seed=5).equals(other_seed)
    loaded = sg.load(tmp_path / "fit")
    with pytest.raises(sg.InputError, match=r"hold no raw data.*up to 9999 with seed 1"):
        loaded.invariance_test(seed=6)
    with pytest.raises(sg.InputError, match="hold no raw data"):
        loaded.model.fit()
    with np.load(tmp_path / "fit") as archive:
        lengths = {n for name in archive if name != "record.json" for n in archive[name].shape}
    assert not lengths & {80, 160, 240}
