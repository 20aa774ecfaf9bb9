"""A sampling design gives the same fit in R as in Python, and its messages use R's names."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from selgraph._bridge.wording import in_r


@pytest.fixture(scope="module")
def table():
    """Simulated rows of 30 units. The subset empties three, and takes single rows from others."""
    rng = np.random.default_rng(1)
    nodes = sg.simulate.chain(4, seed=1).sample(900, seed=1).set_axis(list("abcd"), axis=1)
    unit = np.repeat(np.arange(30), 30)
    return nodes.assign(
        unit=unit,
        stratum=unit % 2,
        weight=rng.uniform(1, 3, size=900),
        keep=(unit > 2) & (rng.random(900) > 0.05),
    )


@pytest.mark.r
@pytest.mark.parametrize(
    ("code", "design"),
    [
        ("time_series(blocks = ~unit, lags = 1)", sg.TimeSeries(blocks="unit", lags=1)),
        ("panel(table$unit, lags = 1)", sg.Panel("unit", lags=1)),
        (
            "survey_design(~weight, strata = ~stratum, psu = ~unit)",
            sg.Survey("weight", strata="stratum", psu="unit"),
        ),
    ],
)
def test_a_subset_with_confounds_gives_pythons_fit(r, table, code, design):
    confounds = np.random.default_rng(2).normal(size=(len(table), 2))
    confounds[table.index[table["keep"]][5], 1] = np.nan
    with pytest.warns(sg.SelgraphWarning, match="Dropped 1 of"):
        model = sg.SelectiveGraphModel.from_formula(
            "a + b + c + d ~ confounds", table, subset=table["keep"], design=design
        )
    expected = model.fit(seed=1)

    call = f"selgraph(a + b + c + d ~ confounds, table, subset = keep, design = {code}, seed = 1)"
    found = r.from_r(r.run(f"suppressWarnings({call})", table=table, confounds=confounds))
    pd.testing.assert_frame_equal(found.edges(), expected.edges())
    assert [note.code for note in found.notes] == [note.code for note in expected.notes]


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Pass design=TimeSeries().", "Pass design = time_series()."),
        ("Pass design=Panel(person).", "Pass design = panel(person)."),
        ("Pass Survey(weights).", "Pass survey_design(weights)."),
        ("If so, use Panel.", "If so, use panel()."),
        ("lags=1 uses subset=.", "lags = 1 uses subset =."),
        ("Drop 'Panel(person)'.", "Drop 'Panel(person)'."),
    ],
)
def test_messages_name_rs_constructors(message, expected):
    assert in_r(message) == expected
