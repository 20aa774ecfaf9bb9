"""The ways to give each node a community."""

import pandas as pd
import pytest

import selgraph as sg


def test_every_form_of_communities_gives_the_same_labels(data, model):
    labels = dict(zip("hgfedcba", "RRRRLLLL", strict=True))
    for form in (
        labels,
        pd.Series(labels),
        {"L": list("abcd"), "R": set("efgh")},
        {"L": range(4), "R": range(4, 8)},
    ):
        assert sg.SelectiveGraphModel(data, communities=form).communities.equals(model.communities)


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        ([1, 2], "2 labels for 8 nodes"),
        (dict.fromkeys("abcdefg", 1), "no label for 'h'"),
        (dict.fromkeys("abcdefghz", 1), "names 'z'"),
        ({1: list("abcde"), 2: list("efgh")}, "'e' more than once"),
        ([1] * 7 + [None], "no label for 'h'"),
    ],
)
def test_bad_communities_are_refused(data, communities, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGraphModel(data, communities=communities)
