"""What the polyhedral method refuses, and what it warns of."""

import pytest

import selgraph as sg


@pytest.mark.parametrize("hypothesis", ["NS[a]", "EI[a]", "EI2[a]"])
def test_polyhedral_refuses_what_is_not_linear(model, hypothesis):
    with pytest.raises(sg.InputError, match="only one linear combination of precision entries"):
        model.fit("polyhedral").t_test(hypothesis)


def test_the_polyhedral_covariance_says_that_it_ignores_selection(model):
    with pytest.warns(sg.SelgraphWarning, match="covariance matrix ignores selection"):
        model.fit("polyhedral").cov_params()
