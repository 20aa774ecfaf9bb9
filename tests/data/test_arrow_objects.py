"""Polars and Arrow tables as input."""

import datetime

import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import LEVELS, draw_likert_items


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_arrow_tables_keep_their_names_and_types(data, convert):
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(300)]
    table = data.assign(a=data["a"].mask(data.index < 3), seen=days)
    model = sg.SelectiveGraphModel.from_formula(".", convert(table))
    assert (model.nodes, model.nobs) == (list(data), 297)
    with pytest.raises(sg.InputError, match="'seen' is not numeric"):
        sg.SelectiveGraphModel(convert(table), missing="drop")


def test_a_polars_enum_keeps_its_order():
    codes = draw_likert_items(200, 2, cuts=(-0.5, 0.5)) - 1
    words = pl.DataFrame({name: np.take(LEVELS, own) for name, own in codes.items()})
    ordered = sg.SelectiveGraphModel(words.cast(pl.Enum(LEVELS)), correlation="polychoric")
    assert_allclose(ordered.corr, sg.SelectiveGraphModel(codes, correlation="polychoric").corr)
