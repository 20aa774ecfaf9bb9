"""The selective maximum likelihood estimator as it was published, and two variants of it.

They work on precision entries, and replace the selection event by a barrier. They cover hubs too
rarely, and are here for comparison. See docs/paper.md, "The barrier estimators".
"""

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._inference.entries.barrier import estimate_with_barrier
from selgraph._inference.entries.refit_covariance import RefitCovariance
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._methods import weak_spots
from selgraph._methods.cost import Workload
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import RefitMethod, SelectedGraph
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording
from selgraph._samples.sample import Sample


class PaperEstimator(RefitMethod):
    name = "smle"
    offsets = ("blend", "paper", "taper")
    help = "selective maximum likelihood, as published"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=True,
        is_for_comparison=True,
        randomness=Randomness.NOISE,
        options=("randomization", "omega", "offset"),
        allows_tuned_lam=False,
        cov_types=("nonrobust", "elliptical", "sandwich"),
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=False,
        most_restrictions=40,  # see docs/coverage.md, "Many hypotheses at once"
    )

    @property
    def chosen_by(self) -> str:
        return "offset"

    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        assert graph.noise is not None
        # The barrier's pushes add up along the overall scale, so "taper" does not adjust that.
        is_tapered = self.settings.offset == "taper"
        refit_cov = RefitCovariance.of(sample, graph.refit, self.cov_type, scale_apart=is_tapered)
        paper_share, reach = self._choose_barrier(sample.nobs, n_params=len(graph.refit.support))
        return estimate_with_barrier(
            refit_cov,
            graph.selected.precision,
            graph.penalty,
            graph.noise,
            paper_share=paper_share,
            reach=reach,
        )

    def _choose_barrier(self, nobs: int, n_params: int) -> tuple[float, float]:
        """Return the share of the paper's offset, and how far the barrier reaches.

        "blend" and "taper" were found by simulation; they are not theorems.
        """
        if self.settings.offset == "paper":
            return 1.0, np.inf
        data_weight = nobs / (nobs + n_params)
        if self.settings.offset == "blend":
            return 1 - data_weight, np.inf
        return (1 - data_weight) ** 2, 2 / data_weight

    @property
    def workload(self) -> Workload:
        return Workload(
            operations=9, matrices=3.3 + self.extra_matrices, works_on_partial_correlations=False
        )

    def describe(self) -> Wording:
        offset = self.settings.offset
        return Wording(
            label=f"smle ({offset})",
            title="Selective Graphical Model Results",
            sentence=(
                "Inference allowed for this selection by the selective maximum likelihood method "
                f"of Guglielmini, Claeskens and Panigrahi (2025), offset {offset!r}."
            ),
        )

    def find_doubts(self) -> list[Note]:
        if self.cov_type != "elliptical" or self.settings.offset == "taper":
            return []
        text = (
            f"Use the default offset. With cov_type='elliptical', {self.choice} shrinks the "
            "precision matrix, so confidence intervals for its entries can miss their target far "
            "too often."
        )
        return [warning_note("paper-offset-shrinks", text)]

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        text = (
            f"Use the default offset for results that you will report. {self.choice} is for "
            "comparison with the paper. Its confidence intervals can miss their target far too "
            "often, above all at a hub."
        )
        return [
            *weak_spots.check_gaussian_assumption(fit),
            *weak_spots.check_plain_sandwich(fit),
            warning_note("paper-offset", text),
        ]
