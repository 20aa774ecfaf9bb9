"""The default method: the selective maximum likelihood estimator, with the exact offset.

Noise is added before selection. The estimate then maximises the likelihood of the refit, given that
this graph and its signs were selected. The idea is that of Guglielmini, Claeskens and Panigrahi
(2025). See docs/method.md, "The default estimator".
"""

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._inference.pcor.smle import smle_adjustment
from selgraph._methods import weak_spots
from selgraph._methods.cost import Workload
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import AdjustmentMethod, SelectedGraph
from selgraph._methods.settings import COV_TYPES
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording
from selgraph._samples.sample import Sample

# A hub has at least this many edges, and this many times the average.
_HUB_EDGES = 12
_HUB_TO_AVERAGE = 3.0
_WEAK_STATISTIC = 4.0


class SelectiveMle(AdjustmentMethod):
    name = "smle"
    offsets = ("exact",)
    help = "selective maximum likelihood"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=True,
        is_for_comparison=False,
        randomness=Randomness.NOISE,
        options=("randomization", "omega", "offset"),
        allows_tuned_lam=False,
        cov_types=COV_TYPES,
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=False,
        most_restrictions=40,  # see docs/coverage.md, "Many hypotheses at once"
    )
    group_cov_types = COV_TYPES

    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        return self.estimate_partial_correlations(sample, graph)

    def adjust(
        self, graph: SelectedGraph, parametrization: PcorParametrization
    ) -> SelectionAdjustment:
        assert graph.noise is not None
        penalized = graph.selected.precision
        return smle_adjustment(parametrization, penalized, graph.penalty, graph.noise)

    @property
    def workload(self) -> Workload:
        matrices = 8.2 if self.has_correlated_noise else 4.2
        return Workload(operations=9, matrices=matrices, works_on_partial_correlations=True)

    def describe(self) -> Wording:
        return Wording(
            label="smle (exact)",
            title="Selective Graphical Model Results",
            sentence=(
                "Inference allowed for this selection by the selective maximum likelihood method "
                "of Guglielmini, Claeskens and Panigrahi (2025), as extended in selgraph."
            ),
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        return [
            *weak_spots.check_gaussian_assumption(fit),
            *self._check_elliptical_assumption(),
            *weak_spots.check_sample_size(fit),
            *weak_spots.check_number_of_units(fit),
            *_check_hubs(fit, nodes, edge_statistics),
        ]

    def _check_elliptical_assumption(self) -> list[Note]:
        if self.cov_type != "elliptical":
            return []
        text = (
            "Use the default cov_type for Likert items. cov_type='elliptical' allows for heavy "
            "tails only, so on such items the confidence intervals of the strongest edges miss "
            "their target somewhat too often."
        )
        return [warning_note("elliptical-assumed", text)]


def _check_hubs(fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics) -> list[Note]:
    """Doubt the strength of a node with many weak edges, where no floor lifts its upper limit."""
    if fit.corrects_centralities:
        return []
    support = fit.support
    hub_degree = max(_HUB_EDGES, _HUB_TO_AVERAGE * support.degrees.mean())
    weak_hubs = []
    for node in np.flatnonzero(support.degrees >= hub_degree):
        own_edges = np.intersect1d(support.position[node], support.edges)
        if np.median(np.abs(edge_statistics(own_edges))) < _WEAK_STATISTIC:
            weak_hubs.append(nodes[node])
    if not weak_hubs:
        return []
    text = (
        f"Read the node strength (NS) of {quote_list(weak_hubs)} with care. Many weak edges meet "
        "there. The confidence interval of such a hub can lie too low, and miss its target "
        "somewhat too often."
    )
    return [warning_note("weak-hub", text)]
