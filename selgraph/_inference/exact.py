"""The default selective MLE: the exact offset, and expectation propagation for the selection.

The map from the penalised solution u to the noise is linearised at u itself. With μ and V the
moments of u given that it keeps its signs, and B = C₂'Ω⁻¹C₁,

    force = C₁'Ω⁻¹ω + B'(μ - u),    spread = C₁'Ω⁻¹C₁ - B'VB.
"""

import numpy as np

from selgraph._gaussian import dense
from selgraph._gaussian.refit import Refit, inverse
from selgraph._inference.coordinates import Coordinates, Effect
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.propagation import propagate
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty
from selgraph._types import Floats


def exact(coordinates: Coordinates, penalised: Floats, penalty: Penalty, noise: Noise) -> Effect:
    refit, nobs = coordinates.refit, coordinates.sample.nobs
    force, spread, scores, wall_forces = _selection_effect(refit, nobs, penalised, penalty, noise)
    shifts = np.empty((3, len(scores)))
    for part in dense.panels(len(scores)):
        gains = coordinates.gain[refit.support.triples[:, part]]
        shifts[:, part] = np.einsum("aek,ek->ae", gains, wall_forces[part]) / np.sqrt(nobs)
    return Effect(force, spread, coordinates.margins(scores, shifts))


def _selection_effect(
    refit: Refit, nobs: int, penalised: Floats, penalty: Penalty, noise: Noise
) -> tuple[Floats, Floats, Floats, Floats]:
    """The force and the spread; each edge's score z; and the force per unit of its wall's push.

    Matrices that have served are overwritten, so that at most four are held.
    """
    support = refit.support
    solution = np.sqrt(nobs) * support.take(penalised)
    signs = np.where(support.rows == support.cols, 0.0, np.sign(solution))
    slopes = Slopes(refit, inverse(penalised), support.gradient(penalty.ridge))
    coupling = couple(slopes, noise.root, noise.omega)
    assert coupling.solution_data is not None
    moments = propagate(coupling.solution_solution, solution, coupling.solution_noise, signs)
    force = coupling.data_noise + (moments.mean - solution) @ coupling.solution_data

    explained = dense.lower_times(moments.root, coupling.solution_data, "covariance")

    def lower_panel(part: slice) -> Floats:
        rest = slice(part.start, None)
        return coupling.data_data[rest, part] - explained[:, rest].T @ explained[:, part]

    spread = dense.symmetric_from_panels(coupling.data_data, lower_panel)
    wall_forces = dense.upper_times(moments.root.T, explained, "margins")
    wall_forces *= (-signs * moments.cavity_deviations / moments.variances)[:, None]
    return force, spread, moments.scores, wall_forces
