"""The polyhedral method: condition on the selected signs, and add no noise.

A linear contrast of precision entries then has a truncated normal distribution. The intervals are
valid but often very long. See docs/method.md, "The other methods".
"""

from selgraph._common.notes import Note
from selgraph._inference.entries.polyhedral import estimate_in_polyhedron
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._methods import weak_spots
from selgraph._methods.cost import Workload
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import RefitMethod, SelectedGraph
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording
from selgraph._samples.sample import Sample


class Polyhedral(RefitMethod):
    name = "polyhedral"
    help = "conditioning on the selected signs, without noise"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=True,
        is_for_comparison=True,
        randomness=Randomness.NONE,
        options=(),
        allows_tuned_lam=False,
        cov_types=("nonrobust", "elliptical", "sandwich"),
        weights=("precision",),
        is_jointly_normal=False,
        covers_graph_sums=False,
        most_restrictions=None,
    )

    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        refit_cov = self.estimate_refit_covariance(sample, graph)
        return estimate_in_polyhedron(refit_cov, graph.selected.precision, graph.penalty)

    @property
    def workload(self) -> Workload:
        return Workload(
            operations=5, matrices=4.3 + self.extra_matrices, works_on_partial_correlations=False
        )

    def describe(self) -> Wording:
        return Wording(
            label="polyhedral",
            title="Selective Graphical Model Results (polyhedral)",
            sentence=(
                "Inference allowed for this selection by conditioning on the selected signs (the "
                "polyhedral method)."
            ),
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        return [
            *weak_spots.check_gaussian_assumption(fit),
            *weak_spots.check_plain_sandwich(fit),
            weak_spots.UNRELIABLE_DIAGONAL,
        ]
