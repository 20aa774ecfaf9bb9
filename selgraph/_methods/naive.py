"""The naive method: treat the selected graph as if it had been fixed in advance.

Its intervals are not valid. It shows what allowing for selection changes.
"""

from selgraph._common.notes import Note
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import UnadjustedMethod
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording


class Naive(UnadjustedMethod):
    name = "naive"
    help = "no allowance for selection, so not valid"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=False,
        is_for_comparison=True,
        randomness=Randomness.NONE,
        options=(),
        allows_tuned_lam=True,
        cov_types=("nonrobust", "robust", "elliptical", "sandwich"),
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=True,
        most_restrictions=None,
    )

    def describe(self) -> Wording:
        return Wording(
            label="naive",
            title="Naive Graphical Model Results (ignores selection)",
            sentence="Inference ignored this selection, so its intervals and tests are not valid.",
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        """No fit of this method covers well, as its caveat says, so none is singled out."""
        return []
