"""Data fission: the refit, plus the noise that makes it independent of the matrix that selected.

In the notation of `parametrization` and `coupling`,

    force = C₁'Ω⁻¹ω,    spread = C₁'Ω⁻¹C₁.

After Rasines and Young (2023), and Leiner, Duan, Wasserman and Ramdas (2025).
See docs/method.md, 'The other methods'.
"""

import numpy as np

from selgraph._gaussian.covariance import Products
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._selection.noise import Noise


def fission_adjustment(coordinates: PcorParametrization, noise: Noise) -> SelectionAdjustment:
    """The adjustment of the refit in `coordinates`, after a selection that used this `noise`."""
    coupling = couple(Slopes.of_data(coordinates.refit), noise.root, noise.omega)
    gain = coordinates.gain
    nothing_explained = np.empty((len(gain.matrix), 0))
    spread = Products(
        first=gain.matrix,
        second=coupling.gain_times_half_data_data(gain),
        removed=nothing_explained,
    )
    return SelectionAdjustment(shift=gain.matrix @ coupling.data_noise, spread=spread)
