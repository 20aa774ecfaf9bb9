"""For each selected edge, the values of its correlation at which it would have been left out.

Hold the rest of the covariance matrix fixed, and let the edge's own entry x move. The lasso's
solution Θ has 0 there while |x - m| ≤ λ, and that interval is the gap. Its middle m follows from
the edge's entry of Θ, and from the rate c = (H⁻¹)_ee at which that entry moves with x. H is the
solution's information on the selected entries.

If EBIC chose λ, that choice moves with x too, and the gap ends where EBIC first prefers a graph
without the edge. The idea of conditioning on one variable's selection alone is that of Liu,
Markovic and Tibshirani (2018). See docs/method.md, "The edgewise method".
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.information import information
from selgraph._gaussian.refit import Refit, inverse
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import PrecisionEstimate, SelectionGaps
from selgraph._inference.saturated.ebic_gaps import find_ends_of_gaps
from selgraph._inference.saturated.estimate import compute_fisher_slopes
from selgraph._inference.saturated.response import find_excess, fit_scales
from selgraph._selection.ebic import EbicPath
from selgraph._selection.select import PenalizedSolution
from selgraph._selection.solver import Penalty

_LARGEST_PCOR = 1 - 1e-9  # a gap can reach past ±1, where Fisher's z is infinite


@dataclass(frozen=True, kw_only=True)
class CovarianceGaps:
    """How far each of the selected `edges` would have to move, in the matrix that selected.

    `near` and `far` are the two ends of its gap, less its own entry. So both have one sign.
    """

    edges: Support
    near: Floats
    far: Floats


def locate_gaps(
    selected: PenalizedSolution, penalty: Penalty, path: EbicPath | None
) -> CovarianceGaps:
    """Find the gaps of a solution under `penalty`. `path` is given if EBIC chose that."""
    graph = Support.of(selected.precision)
    edges = graph[graph.edges]
    cov = inverse(selected.precision)
    # With H = L L', the inverse of H is K'K for K = L⁻¹.
    inverse_factor = dense.invert_factor(dense.factorize(information(cov, graph)))
    rates = np.einsum("ke,ke->e", inverse_factor, inverse_factor)[graph.edges]

    observed = edges.take(selected.target)
    entries = edges.take(selected.precision)
    scales = fit_scales(entries, rates)
    middles = edges.take(cov) - find_excess(entries, scales)
    if path is None:
        half_widths = edges.take(penalty.l1)
    else:
        # How fast the ℓ₁ norm of the whole solution grows with the size of each edge's entry.
        norm_gradient = graph.gradient(np.sign(selected.precision) * (penalty.l1 > 0))
        responses = dense.gram_times(inverse_factor, norm_gradient)
        norm_rates = (norm_gradient * responses)[graph.edges] / rates
        ends = find_ends_of_gaps(path, edges, observed, middles, scales, norm_rates)
        half_widths = np.abs(ends - middles)

    toward_observed = np.sign(observed - middles)
    return CovarianceGaps(
        edges=edges,
        near=middles + toward_observed * half_widths - observed,
        far=middles - toward_observed * half_widths - observed,
    )


def standardize_gaps(
    gaps: CovarianceGaps, fit: Refit, estimate: PrecisionEstimate, share: float = 1.0
) -> SelectionGaps:
    """Carry the gaps to Fisher's scale, in standard errors of the saturated `estimate`.

    A unit change in the covariance of `fit` moves the matrix that selected by `share`, which is
    below 1 if that matrix was pooled from several groups.
    """
    support = fit.support
    places = gaps.edges.take(support.position)
    entry, first_diagonal, second_diagonal = fit.params[support.triples[:, places]]
    scale = np.sqrt(first_diagonal * second_diagonal)
    pcor = -entry / scale
    pcor_rate = (1 - pcor**2) * scale  # a partial correlation is linear in its own entry

    slopes = estimate.deflation * compute_fisher_slopes(fit)
    slopes = slopes[:, np.searchsorted(support.edges, places)]
    triples = support.triples[:, places]
    blocks = estimate.cov.at(triples[:, None], triples)
    std_err = np.sqrt(np.einsum("ae,abe,be->e", slopes, blocks, slopes))

    def standardize(changes: Floats) -> Floats:
        moved = np.clip(pcor + pcor_rate * changes / share, -_LARGEST_PCOR, _LARGEST_PCOR)
        distances = np.zeros(len(support))
        distances[places] = (np.arctanh(moved) - np.arctanh(pcor)) / std_err
        return distances

    return SelectionGaps(near=standardize(gaps.near), far=standardize(gaps.far))
