"""The edgewise method: the graph of qgraph's EBICglasso, with intervals for the true network.

Nothing is drawn at random. Each edge is estimated by its ordinary partial correlation, and tested
given that it was selected. See docs/method.md, "The edgewise method".
"""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from selgraph._common.notes import Note, info_note, warning_note
from selgraph._methods import weak_spots
from selgraph._methods.all_pairs import AllPairsMethod
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.traits import TRUE_NETWORK, Randomness, Traits, Wording
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenalizedSolution

_STUDIED_OBSERVATIONS_PER_NODE = 3
_FEW_EDGES_PER_NODE = 2 / 3
_REFERENCES = (
    "Foygel and Drton (2010). Extended Bayesian Information Criteria for Gaussian Graphical "
    "Models. Advances in Neural Information Processing Systems 23.",
    "Liu, Markovic and Tibshirani (2018). More Powerful Post-Selection Inference, with Application "
    "to the Lasso. arXiv:1801.09037.",
    "Weinstein, Fithian and Benjamini (2013). Selection Adjusted Confidence Intervals with More "
    "Power to Determine the Sign. Journal of the American Statistical Association 108.",
)


class Edgewise(AllPairsMethod):
    name = "edgewise"
    help = "EBICglasso's graph, with intervals for the true network and no seed"
    traits = Traits(
        estimand=TRUE_NETWORK,
        allows_for_selection=True,
        is_for_comparison=False,
        randomness=Randomness.NONE,
        options=(),
        allows_tuned_lam=True,
        cov_types=("robust", "nonrobust"),
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=True,
        most_restrictions=10,  # see docs/coverage.md, "Many hypotheses at once"
    )
    # The seed serves only layouts, permutations and max-t. Fixing it makes those repeat too.
    defaults: ClassVar[Mapping[str, str | int]] = {
        "lam": "ebic",
        "penalize_diagonal": False,
        "seed": 0,
    }
    has_ridge = False

    def describe(self) -> Wording:
        return Wording(
            label="edgewise",
            title="Edgewise Graphical Model Results",
            sentence=(
                "Each edge was estimated by its unpenalised partial correlation. Its test and "
                "interval were conditional on its own selection (Liu, Markovic and Tibshirani, "
                "2018; Weinstein, Fithian and Benjamini, 2013), as extended in selgraph to allow "
                "for the choice of λ. Centralities summed the weights of all pairs."
            ),
            references=_REFERENCES,
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        return [
            *weak_spots.check_gaussian_assumption(fit),
            *weak_spots.check_number_of_units(fit),
        ]

    def check_sample(self, sample: Sample) -> list[Note]:
        n_nodes = len(sample.cov)
        if sample.degrees_of_freedom >= _STUDIED_OBSERVATIONS_PER_NODE * n_nodes:
            return []
        text = (
            "Consider the default method, method='smle', which finds more edges in small samples. "
            f"In effect there are {sample.degrees_of_freedom:.0f} observations for {n_nodes} "
            f"nodes. With fewer than {_STUDIED_OBSERVATIONS_PER_NODE} a node, the confidence "
            "intervals for the true network are wide, and their coverage is less certain."
        )
        return [warning_note("few-observations-per-node", text)]

    def check_graph(self, selected: PenalizedSolution, sample: Sample) -> list[Note]:
        """Offer the usual fixed penalty where EBIC keeps almost nothing."""
        n_nodes = len(sample.cov)
        fixed_lam = np.sqrt(np.log(n_nodes) / sample.nobs)
        has_few_edges = selected.n_edges < _FEW_EDGES_PER_NODE * n_nodes
        if self.settings.lam_rule != "ebic" or not has_few_edges or selected.lam <= fixed_lam:
            return []
        text = (
            f"To test more edges, fit with the fixed penalty lam={fixed_lam:.3g}, which is "
            f"sqrt(log(p)/n), and report that you did. EBIC kept {selected.n_edges} edge(s) among "
            f"{n_nodes} nodes. In a small sample, or with a large ebic_gamma, it often keeps "
            "almost none, even if many exist."
        )
        return [info_note("ebic-kept-few", text)]
