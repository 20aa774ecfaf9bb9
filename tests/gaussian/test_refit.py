"""The unpenalised refit on a graph."""

import pytest

import selgraph as sg


def test_missing_refit_names_the_remedy(data):
    with pytest.raises(sg.FitError, match=r"larger lam.*graph cannot be estimated"):
        sg.SelectiveGraphModel(data[:4]).fit("naive", lam=0.01)
