"""The default selective MLE, with expectation propagation for the chance of selection.

The map from the penalised solution u to the noise is linearised at u itself, so it is exact at the
observed values. Let μ and V be the mean and covariance of u, given the refit and given that its
edges keep their signs. In the notation of `parametrization` and `coupling`,

    force = C₁'Ω⁻¹ω + B'(μ - u),    spread = C₁'Ω⁻¹C₁ - B'VB.

Both are needed only times the gain L, and it is cheaper to apply L first.
See docs/method.md, 'The default estimator' and 'One edge'.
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
    """The adjustment of the refit in `coordinates` for the selection of the p x p `penalised`.

    The |E| x |E| matrices are made late and dropped early, so that at most four are held.
    """
    refit = coordinates.refit
    support = refit.support
    solution = np.sqrt(coordinates.sample.nobs) * support.take(penalised)
    signs = np.sign(solution)
    signs[support.diagonal] = 0.0  # the diagonal is not selected, so it has no constraint
    slopes = Slopes(
        refit=refit, solution_cov=inverse(penalised), ridge=support.gradient(penalty.ridge)
    )
    del penalty
    coupling = couple(slopes, noise.root, noise.omega)

    # The vectors come first, so that their work space is free before Q is made. Q gets no name,
    # so that it is dropped once the moments are known.
    data_noise = coupling.data_noise
    solution_noise = coupling.solution_noise
    moments = propagate(
        quadratic=coupling.solution_solution, start=solution, gradient=solution_noise, signs=signs
    )

    gain = coordinates.gain
    slopes_in_solution = coupling.gain_times_data_solution(gain)  # L B'
    shift = gain.matrix @ data_noise + slopes_in_solution @ (moments.mean - solution)
    # L B' root' takes the place of L B'. Times its transpose, it is L B'VB L'.
    explained = dense.lower_times(moments.root, slopes_in_solution.T, "covariance").T
    truncation = _edge_truncation(coordinates, moments, explained, signs)
    del moments

    spread = Products(
        first=gain.matrix, second=coupling.gain_times_half_data_data(gain), removed=explained
    )
    return SelectionAdjustment(shift=shift, spread=spread, truncation=truncation)


def _edge_truncation(
    coordinates: PcorParametrization, moments: Moments, explained: Floats, signs: Floats
) -> EdgeTruncation:
    """The margin z by which each edge was selected, and the shifts γ that its constraint causes.

    Edge k has the sign s and the cavity variance c. Its constraint shifts the coordinate m by

        γ = -s √c (L B'V)[m, k] / (V[k, k] √n),

    which is needed where m is the edge itself or one of its two diagonal entries. `explained` is
    L B' root', for V = root' root.
    """
    triples = coordinates.refit.support.triples
    shifts = np.empty(triples.shape)
    for part in dense.panels(len(signs)):
        root_columns = np.ascontiguousarray(moments.root[:, part].T)
        for row, positions in enumerate(triples):
            shifts[row, part] = np.einsum("ek,ek->e", explained[positions[part]], root_columns)
    shifts *= -signs * moments.cavity_deviations / moments.variances
    shifts /= np.sqrt(coordinates.sample.nobs)
    return coordinates.edge_truncation(moments.scores, shifts)
