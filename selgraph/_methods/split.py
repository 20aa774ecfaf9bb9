"""Sample splitting: some observations select the graph, and the others estimate it.

The parts are independent, so the refit needs no adjustment. See docs/method.md, "The other
methods".
"""

from selgraph._common.errors import InputError
from selgraph._common.notes import Note, warning_note
from selgraph._common.seeds import Stream, generator
from selgraph._methods import weak_spots
from selgraph._methods.fit import Fit
from selgraph._methods.method import EdgeStatistics
from selgraph._methods.refitting import UnadjustedMethod
from selgraph._methods.settings import COV_TYPES
from selgraph._methods.traits import BEST_FIT_ON_GRAPH, Randomness, Traits, Wording
from selgraph._samples.sample import CollectedUnits, Sample


class SampleSplitting(UnadjustedMethod):
    name = "split"
    help = "sample splitting"
    traits = Traits(
        estimand=BEST_FIT_ON_GRAPH,
        allows_for_selection=True,
        is_for_comparison=False,
        randomness=Randomness.SPLIT,
        options=("split",),
        allows_tuned_lam=True,
        cov_types=COV_TYPES,
        weights=("pcor", "precision"),
        is_jointly_normal=True,
        covers_graph_sums=True,
        most_restrictions=None,
    )

    def fit(self, sample: Sample) -> Fit:
        selecting, refitting = self._split(sample.collected_units)
        notes = selecting.notes + refitting.notes
        return self.fit_parts(selecting=selecting, refitting=refitting, notes=notes)

    def _split(self, units: CollectedUnits) -> tuple[Sample, Sample]:
        """Return the part that selects, and the part that refits."""
        share = self.settings.split
        selecting, refitting = units.design.split(
            generator(self.settings.seed, Stream.SPLIT), share
        )
        if min(len(selecting), len(refitting)) < units.fewest_in_part:
            raise InputError(
                f"Choose another value of split, or use the default method. split={share:g} "
                f"leaves {len(selecting)} {units.design.unit_name} to select the graph and "
                f"{len(refitting)} to estimate it; each part needs at least "
                f"{units.fewest_in_part}."
            )
        return units.take_part(selecting), units.take_part(refitting)

    def describe(self) -> Wording:
        return Wording(
            label="split",
            title="Selective Graphical Model Results (sample splitting)",
            sentence=(
                "Inference allowed for this selection by sample splitting, with "
                f"{self.settings.split:.0%} of the data used to select."
            ),
        )

    def find_weak_spots(
        self, fit: Fit, nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        notes = weak_spots.check_gaussian_assumption(fit) + weak_spots.check_plain_sandwich(fit)
        if self.cov_type == "robust":
            notes += weak_spots.check_sample_size(fit)
        elif fit.refit_nobs < weak_spots.FEW_OBSERVATIONS:
            text = (
                f"Use the default cov_type. Only {fit.refit_nobs} observations estimate the "
                "graph, so the confidence intervals of partial correlations and centralities "
                "miss their target too often."
            )
            notes.append(warning_note("small-split", text))
        text = (
            "Use method='fission' if you report global expected influence (GEI). After a split, "
            "its confidence interval can miss its target somewhat too often."
        )
        notes.append(warning_note("split-graph-sum", text))
        return notes + weak_spots.check_number_of_units(fit)
