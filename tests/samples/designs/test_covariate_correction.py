"""The factor that restores what covariates take from the influences, against dense algebra."""

import numpy as np
import pytest

from selgraph._samples.designs.clustered import Clustered
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.observations import Observations


@pytest.mark.parametrize("n_units", [4, 25, 60])
def test_the_correction_is_that_of_the_residual_maker(n_units):
    rng = np.random.default_rng(1)
    covariates = rng.normal(size=(60, 3))
    data = Observations(
        nodes=["a", "b"],
        values=rng.normal(size=(60, 2)),
        is_ordinal=np.zeros(2, dtype=bool),
        covariates=covariates,
    )
    units = np.arange(60) if n_units == 60 else rng.integers(n_units, size=60)
    design = IndependentRows(60) if n_units == 60 else Clustered(units)

    centred = covariates - covariates.mean(axis=0)
    maker = np.eye(60) - centred @ np.linalg.pinv(centred)
    share_a_unit = units[:, None] == units
    expected = np.sqrt(np.trace(maker) / np.sum(maker[share_a_unit] ** 2))
    assert design.covariate_correction(data) == pytest.approx(expected, rel=1e-12)
