"""Data fission: the refit, plus the noise that makes it independent of what selected.

After Rasines and Young (2023), and Leiner, Duan, Wasserman and Ramdas (2025).
"""

import numpy as np

from selgraph._gaussian.covariance import Products
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._selection.noise import Noise


def fission_adjustment(coordinates: PcorParametrization, noise: Noise) -> SelectionAdjustment:
    coupling = couple(Slopes.of_data(coordinates.refit), noise.root, noise.omega)
    gain = coordinates.gain
    nothing_explained = np.empty((len(gain.matrix), 0))
    spread = Products(gain.matrix, coupling.gained_data_half(gain), nothing_explained)
    return SelectionAdjustment(gain.matrix @ coupling.data_noise, spread)
