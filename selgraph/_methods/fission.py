"""Data fission: select on the data less some noise, and infer from the data plus that noise.

The two are independent when the noise is scaled to match, so any rule may choose the graph. See
docs/method.md, "The other methods".
"""

from selgraph._common.notes import Note
from selgraph._inference.entries.fission import estimate_by_fission
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.fission import fission_adjustment
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._methods import weak_spots
from selgraph._methods.cost import Workload
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import AdjustmentMethod, SelectedGraph
from selgraph._methods.settings import COV_TYPES
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording
from selgraph._samples.sample import Sample

_FEW_OBSERVATIONS_FOR_DIAGONAL = 500


class Fission(AdjustmentMethod):
    name = "fission"
    help = "data fission"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=True,
        is_for_comparison=False,
        randomness=Randomness.NOISE,
        options=("randomization", "omega"),
        allows_tuned_lam=True,
        cov_types=COV_TYPES,
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=True,
        most_restrictions=None,
    )
    group_cov_types = ("robust",)
    # The default is several times as precise on the same data, so less is put up with here.
    largest_r2_error = 0.5
    remedy_for_r2 = "Use the default method or method='edgewise'"

    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        if self.cov_type == "robust":
            return self.estimate_partial_correlations(sample, graph)
        assert graph.noise is not None
        return estimate_by_fission(self.estimate_refit_covariance(sample, graph), graph.noise)

    def adjust(
        self, graph: SelectedGraph, parametrization: PcorParametrization
    ) -> SelectionAdjustment:
        assert graph.noise is not None
        return fission_adjustment(parametrization, graph.noise)

    @property
    def workload(self) -> Workload:
        return Workload(
            operations=4,
            matrices=3.3 + self.extra_matrices,
            works_on_partial_correlations=self.cov_type == "robust",
        )

    def describe(self) -> Wording:
        return Wording(
            label="fission",
            title="Selective Graphical Model Results (data fission)",
            sentence="Inference allowed for this selection by data fission.",
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        if self.cov_type == "robust":
            return weak_spots.check_sample_size(fit) + weak_spots.check_number_of_units(fit)
        notes = weak_spots.check_gaussian_assumption(fit) + weak_spots.check_plain_sandwich(fit)
        if fit.refit_nobs < _FEW_OBSERVATIONS_FOR_DIAGONAL:
            notes.append(weak_spots.UNRELIABLE_DIAGONAL)
        return notes
