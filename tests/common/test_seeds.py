"""A seed repeats a fit, and draws from a stream of its own."""

import numpy as np
from numpy.testing import assert_array_equal


def test_a_seed_or_its_noise_repeats_a_fit(model):
    drawn = model.fit()
    assert_array_equal(model.fit(seed=drawn.selection.seed).params, drawn.params)
    assert_array_equal(model.fit(omega=drawn.selection.omega).params, drawn.params)
    assert model.fit("fission", seed=5).adjacency.equals(model.fit(seed=5).adjacency)
    plain = np.random.default_rng(5).standard_normal(1000)
    assert not np.isin(model.fit(seed=5, randomization=1).selection.omega, plain).any()
