"""R's reruns are the fits that Python makes by hand from the same seeds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.study.test_stability import list_seeds


@pytest.mark.r
def test_the_tests_of_groups_have_the_range_of_comparisons_made_by_hand(r):
    code = """
        fit <- selgraph::selgraph_groups(. ~ Petal.Width, "Species", iris, seed = 3, n_perm = 99)
        table <- suppressWarnings(selgraph::stability(fit, iris, runs = 4, n_perm = 99))
        data.frame(low = table$pvalue_min, high = table$pvalue_max)[1:3, ]
    """
    found = r.from_r(r.run(f"local({{{code}}})"))
    iris = r.from_r(r.run("iris"))
    model = sg.SelectiveGroupModel.from_formula(". ~ Q('Petal.Width')", iris, groups="Species")
    pvalues = [model.fit(seed=seed).invariance_test(99)["pvalue"] for seed in list_seeds(3, 4)]
    assert_allclose(found["low"], np.min(pvalues, axis=0))
    assert_allclose(found["high"], np.max(pvalues, axis=0))


@pytest.mark.r
def test_a_centrality_has_the_range_of_fits_made_by_hand(r):
    code = """
        fit <- selgraph::selgraph(attitude, seed = 3)
        table <- suppressWarnings(selgraph::stability(fit, attitude, runs = 4, measure = "NS"))
        data.frame(low = table$estimate_min)
    """
    found = r.from_r(r.run(f"local({{{code}}})"))
    model = sg.SelectiveGraphModel(r.from_r(r.run("attitude")))
    estimates = [model.fit(seed=seed).centrality("NS")["estimate"] for seed in list_seeds(3, 4)]
    assert_allclose(found["low"], np.min(estimates, axis=0))
