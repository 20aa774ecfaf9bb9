"""The arguments of a model's fit."""

import numpy as np
import pytest

import selgraph as sg


@pytest.mark.parametrize(
    "options",
    [
        {"method": "mle"}, {"lam": 0}, {"lam": np.nan}, {"lam": "cv"}, {"lam": np.ones((3, 3))},
        {"lam": -np.ones((8, 8))}, {"l1_ratio": 0}, {"l1_ratio": 1.1}, {"randomization": 0},
        {"randomization": np.ones((36, 36))}, {"cov_type": "HC3"}, {"penalize_diagonal": "no"},
        {"offset": "none"}, {"split": 1}, {"seed": -1}, {"seed": 0.5}, {"omega": [1, 2]},
        {"lam": 1e300}, {"randomization": 1e-300},
    ],
    ids=lambda options: next(iter(options)),
)  # fmt: skip
def test_bad_settings_name_the_setting(model, options):
    with pytest.raises(sg.InputError, match=next(iter(options))):
        model.fit(**options)


def test_a_labelled_penalty_is_aligned(model, data):
    lam = 0.2 - data.corr().abs() / 10
    assert model.fit(lam=lam.iloc[::-1, ::-1], seed=1).params.equals(
        model.fit(lam=lam, seed=1).params
    )
