"""The default selective MLE: the exact offset, and expectation propagation for the selection.

The map from the penalised solution u to the noise is linearised at u itself. With μ and V the
moments of u given that it keeps its signs, and B = C₂'Ω⁻¹C₁,

    force = C₁'Ω⁻¹ω + B'(μ - u),    spread = C₁'Ω⁻¹C₁ - B'VB.

Both are needed only times the gain L, and it is cheaper to apply L first.
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Products
from selgraph._gaussian.refit import inverse
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.estimate import EdgeTruncation
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._inference.pcor.propagation import Moments, propagate
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty


def smle_adjustment(
    coordinates: PcorParametrization, penalised: Floats, penalty: Penalty, noise: Noise
) -> SelectionAdjustment:
    """Matrices are made late and dropped early, so that at most four are held."""
    refit, support = coordinates.refit, coordinates.refit.support
    solution = np.sqrt(coordinates.sample.nobs) * support.take(penalised)
    signs = np.where(support.rows == support.cols, 0.0, np.sign(solution))
    slopes = Slopes(refit, inverse(penalised), support.gradient(penalty.ridge))
    del penalty
    coupling = couple(slopes, noise.root, noise.omega)
    data_noise, solution_noise = coupling.data_noise, coupling.solution_noise
    moments = propagate(coupling.solution_solution, solution, solution_noise, signs)

    gain = coordinates.gain
    gained = coupling.gained_data_solution(gain)  # L B'
    shift = gain.matrix @ data_noise + gained @ (moments.mean - solution)
    explained = dense.lower_times(moments.root, gained.T, "covariance").T  # L B' V^½
    truncation = _truncation(coordinates, moments, explained, signs)
    del moments
    return SelectionAdjustment(
        shift, Products(gain.matrix, coupling.gained_data_half(gain), explained), truncation
    )


def _truncation(
    coordinates: PcorParametrization, moments: Moments, explained: Floats, signs: Floats
) -> EdgeTruncation:
    """γ = -s √c (L B'V)_kk / (V_kk √n), and the same for each edge's two diagonal entries."""
    triples = coordinates.refit.support.triples
    shifts = np.empty(triples.shape)
    for part in dense.panels(len(signs)):
        roots = np.ascontiguousarray(moments.root[:, part].T)
        for shift, places in zip(shifts, triples, strict=True):
            shift[part] = np.einsum("ek,ek->e", explained[places[part]], roots)
    shifts *= -signs * moments.cavity_deviations / moments.variances
    return coordinates.truncation(moments.scores, shifts / np.sqrt(coordinates.sample.nobs))
