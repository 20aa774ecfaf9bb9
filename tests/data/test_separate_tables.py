"""Groups that come as NetworkComparisonTest takes them."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from tests.helpers.group_tables import draw_rows

Model = sg.SelectiveGroupModel
BEFORE = draw_rows(100, 1)
AFTER = BEFORE + draw_rows(100, 2)


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_two_tables_are_two_groups(method):
    expected = Model({"first": BEFORE, "second": AFTER}).fit(method, seed=1).edges()
    for model in (
        Model(BEFORE, AFTER),
        Model(BEFORE, AFTER.iloc[:, ::-1], paired=False),
        Model.from_formula(". ~ 1", BEFORE, AFTER),
    ):
        assert_frame_equal(model.fit(method, seed=1).edges(), expected)


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_true_pairs_rows_by_position_also_after_some_are_dropped(method):
    incomplete = AFTER.set_axis(range(100, 0, -1))
    incomplete.iloc[:5, 0] = np.nan
    with_ids = {"first": BEFORE.assign(id=range(100)), "second": incomplete.assign(id=range(100))}
    with pytest.warns(sg.SelgraphWarning):
        by_id = Model(with_ids, paired="id", missing="drop")
    with pytest.warns(sg.SelgraphWarning):
        by_position = Model(BEFORE, incomplete, paired=True, missing="drop")
    assert_frame_equal(by_position.fit(method, seed=1).edges(), by_id.fit(method, seed=1).edges())


def test_arrays_are_tables_too():
    assert Model(BEFORE.to_numpy(), AFTER.to_numpy(), paired=np.True_).nobs == 200


def test_tables_that_cannot_be_paired_by_position_are_refused(table_by_sex):
    with pytest.raises(sg.InputError, match="'first' has 100 and 'second' has 99"):
        Model(BEFORE, AFTER[1:], paired=True)
    with pytest.raises(sg.InputError, match="as in paired='id'"):
        Model(table_by_sex, "sex", paired=True)
    ids = [f"person{number}" for number in range(100)]
    with pytest.raises(sg.InputError, match="Sort the tables alike"):
        Model(BEFORE.set_axis(ids), AFTER.set_axis(ids[::-1]), paired=True)


def test_fits_and_models_get_the_call_that_works(model, res):
    for arguments in [(res, res), (model, model), ([res, res],), ({"a": res, "b": res},)]:
        with pytest.raises(sg.InputError, match=r"SelectiveGroupModel\(data1, data2\)"):
            Model(*arguments)
