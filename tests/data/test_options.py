"""The options that say how rows are correlated and clustered."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, SITES


def test_clusters_can_be_named_or_given_and_follow_their_rows(incomplete_table):
    labels, chosen = pd.Series([f"site {site}" for site in SITES]), np.arange(400) % 5 > 0
    kept = chosen & incomplete_table.notna().all(axis=1)
    expected = (
        sg.SelectiveGraphModel(incomplete_table[kept], clusters=SITES[kept]).fit(seed=1).conf_int()
    )
    for table, clusters in [
        (incomplete_table.assign(site=SITES), "site"),
        (incomplete_table.set_axis(labels.rename("site")), "site"),
        (incomplete_table, list(labels)),
        (incomplete_table, labels.sample(frac=1, random_state=1)),
        (incomplete_table, pd.Categorical(labels)),
    ]:
        model = sg.SelectiveGraphModel.from_formula(".", table, subset=chosen, clusters=clusters)
        assert_allclose(model.fit(seed=1).conf_int(), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlation": "polychorik"}, "Did you mean 'polychoric'"),
        ({"correlation": "spearman", "missing": "fiml"}, "Use missing='pairwise'"),
        ({"ordinal": ["a"]}, "Add correlation='polychoric'"),
        ({"ordinal": ["aa"], **POLYCHORIC}, "no 'aa'"),
        ({"ordinal": ["d"], **POLYCHORIC}, "Treat 'd' as continuous.*at most 101"),
        ({"standardize": False, **POLYCHORIC}, "no units"),
        ({"clusters": "site"}, "no column 'site'"),
        ({"clusters": SITES[1:]}, "each of 400 rows; got 399"),
        ({"clusters": np.ones((400, 2))}, "each of 400 rows"),
        ({"clusters": pd.Series(SITES, np.arange(1, 401))}, "index of clusters"),
        ({"clusters": [None, *SITES[1:]], "missing": "drop"}, r"label is missing in 1 .*'0'"),
        ({"clusters": [" ", *SITES[1:]]}, "label is missing"),
        ({"clusters": SITES % 2}, "only 2 cluster"),
    ],
)
def test_bad_options_are_named(complete_table, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGraphModel(complete_table, **options)
