"""What a method returns: all that tables, tests and saved files are made from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.notes import Note
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.refit import refit
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._methods.method import Method
from selgraph._methods.settings import Settings
from selgraph._methods.traits import Traits
from selgraph._samples.designs.design import DesignDescription
from selgraph._selection.select import PenalizedSolution
from selgraph._version import __version__


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One fitted network, in arrays and without the names of its nodes.

    Attributes
    ----------
    method
        The method that made it, with its settings.
    selected
        The graphical lasso's solution.
    estimate
        The precision entries and their distribution, which allows for the selection.
    refit
        The precision matrix on the estimate's support that is fitted to `refit_input` without a
        penalty.
    refit_input, refit_nobs, refit_design
        The covariance matrix that was refitted, its effective n, and how its observations were
        collected. After a split these are of the second part.
    excess_kurtosis
        Mardia's measure, which is 0 for Gaussian data. It is None unless the observations were at
        hand, complete and independent.
    notes
        The doubts that arose while fitting, such as those about the two parts of a split.
    group
        The group's label, if the graph was selected on several groups together.
    version
        The version of selgraph that made it.
    has_plain_centralities
        Whether it was saved by a version that did not correct strengths and R². It then keeps the
        numbers that it had there.
    """

    method: Method
    selected: PenalizedSolution
    estimate: PrecisionEstimate
    refit: Floats
    refit_input: Floats
    refit_nobs: int
    refit_design: DesignDescription
    excess_kurtosis: float | None
    notes: tuple[Note, ...] = ()
    group: str | None = None
    version: str = __version__
    has_plain_centralities: bool = False

    @property
    def support(self) -> Support:
        """The entries that have estimates. A method is free to go beyond the selected ones."""
        return self.estimate.support

    @cached_property
    def listed(self) -> Ints:
        """The positions in `support` of the selected edges and the diagonal, which tables list."""
        return np.flatnonzero(self.support.take(self.selected.precision))

    @cached_property
    def graph(self) -> Support:
        """The selected edges and the diagonal."""
        return self.support[self.listed]

    @property
    def edges(self) -> Ints:
        """The positions in `support` of the selected edges."""
        return self.listed[self.graph.edges]

    def refit_selected_graph(self) -> Floats:
        """Return the precision matrix with just the selected edges that best fits the data."""
        if len(self.graph) == len(self.support):
            return self.refit
        return refit(self.refit_input, self.graph, self.selected.precision).precision

    @property
    def settings(self) -> Settings:
        return self.method.settings

    @property
    def traits(self) -> Traits:
        return self.method.traits

    @property
    def corrects_centralities(self) -> bool:
        return self.method.corrects_centralities and not self.has_plain_centralities

    @property
    def n_units(self) -> int:
        """How many independent units, such as rows or clusters, the refit has in effect."""
        if self.refit_design.n_units is None:
            return self.refit_nobs
        return min(self.refit_design.n_units, self.refit_nobs)
