"""The base class of all methods. docs/development.md shows how to add one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._methods.settings import (
    COMMON_OPTIONS,
    OFFSETS,
    SETTING_NAMES,
    CovType,
    Offset,
    Settings,
)
from selgraph._methods.traits import Randomness, Traits, Wording
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenaltyOptions

if TYPE_CHECKING:  # a fit holds its method
    from selgraph._methods.fit import Fit

# Given the positions of some edges in a fit's support, returns their estimates in standard errors.
EdgeStatistics = Callable[[Ints], Floats]


@dataclass(frozen=True)
class Method(ABC):
    """A way to select a graph and estimate it, together with the user's checked settings.

    Attributes
    ----------
    name
        The value of `method` that chooses it.
    offsets
        The values of `offset` that choose it, where several classes share one name.
    help
        A few words for the command line's help.
    traits
        What it can and cannot do.
    defaults
        Its values for the options that a user has left at None.
    has_ridge
        Whether its penalty may have a ridge term, as `l1_ratio` asks for.
    largest_r2_error, remedy_for_r2
        R² is refused, with this advice, where the adjustment for selection changes its log odds
        with a larger standard error than this. See docs/method.md, "Predictability".
    """

    name: ClassVar[str]
    offsets: ClassVar[tuple[Offset, ...]] = OFFSETS
    help: ClassVar[str]
    traits: ClassVar[Traits]
    defaults: ClassVar[Mapping[str, str | int]] = {"penalize_diagonal": True}
    has_ridge: ClassVar[bool] = True
    largest_r2_error: ClassVar[float] = 1.0
    remedy_for_r2: ClassVar[str] = "Use method='edgewise' or method='split'"

    settings: Settings

    @abstractmethod
    def fit(self, sample: Sample) -> "Fit":
        """Select a graph from the sample, and estimate it."""

    @abstractmethod
    def describe(self) -> Wording:
        """Return the words for summaries and for the methods paragraph."""

    @abstractmethod
    def find_weak_spots(
        self, fit: "Fit", nodes: list[str], edge_statistics: EdgeStatistics
    ) -> list[Note]:
        """Return a note for each way in which fits like this one covered badly in simulations."""

    def find_doubts(self) -> list[Note]:
        """Return the notes on these settings that are grave enough to warn of at once."""
        return []

    def list_caveats(self) -> list[Note]:
        """Return the notes that go with the fit and with each of its tests."""
        if self.traits.allows_for_selection:
            return []
        text = (
            f"Use the default method for results that you will report. {self.choice} ignores "
            "selection, so its confidence intervals are too narrow and its p-values are too "
            "small. It is here for comparison only."
        )
        return [warning_note("ignores-selection", text)]

    def check_unused_options(self, given: Collection[str] = SETTING_NAMES) -> list[Note]:
        """Note each of the `given` options that is not at its default, and that nothing reads."""
        notes = []
        for option in given:
            if option in COMMON_OPTIONS or option in self.traits.options:
                continue
            if not np.array_equal(getattr(self.settings, option), getattr(Settings, option)):
                text = (
                    f"Leave out {option}=, or choose a method that uses it. "
                    f"method={self.name!r} ignores it, so it had no effect on these results."
                )
                notes.append(warning_note("option-ignored", text))
        has_own_gamma = "ebic_gamma" in given and self.settings.ebic_gamma != Settings.ebic_gamma
        if has_own_gamma and self.settings.lam_rule != "ebic":
            text = (
                "Leave out ebic_gamma=, or use it with lam='ebic'. The penalty was not tuned by "
                "EBIC, so it had no effect on these results."
            )
            notes.append(warning_note("option-ignored", text))
        return notes

    @property
    def chosen_by(self) -> str:
        """The option that a user would change to leave this method."""
        return "method"

    @property
    def choice(self) -> str:
        """That option with its value, as a message spells it."""
        return f"{self.chosen_by}={getattr(self.settings, self.chosen_by)!r}"

    @property
    def cov_type(self) -> CovType:
        assert self.settings.cov_type is not None  # checking the options has settled it
        return self.settings.cov_type

    @property
    def adds_noise(self) -> bool:
        return self.traits.randomness is Randomness.NOISE

    @property
    def splits_sample(self) -> bool:
        return self.traits.randomness is Randomness.SPLIT

    @property
    def has_correlated_noise(self) -> bool:
        """Whether the noise has a full covariance matrix Ω, in place of one σ."""
        return self.adds_noise and np.ndim(self.settings.randomization) > 0

    @property
    def needs_seed(self) -> bool:
        """Whether a fit is repeated only by one who knows its seed."""
        return self.settings.seed != self.defaults.get("seed")

    @property
    def sigma(self) -> float:
        """The size of the noise: σ, the root of the mean variance of a full Ω, or 0 if none."""
        if not self.adds_noise:
            return 0.0
        if isinstance(self.settings.randomization, float):
            return self.settings.randomization
        return float(np.sqrt(np.diag(self.settings.randomization).mean()))

    @property
    def penalty_options(self) -> PenaltyOptions:
        return PenaltyOptions(
            lam=self.settings.lam,
            l1_ratio=self.settings.l1_ratio,
            penalize_diagonal=self.settings.penalize_diagonal,
            ebic_gamma=self.settings.ebic_gamma,
            sigma=self.sigma,
        )

    @property
    def corrects_centralities(self) -> bool:
        """Whether strengths and R² have corrected estimates, and strengths use their floors."""
        return True

    @property
    def needs_truncation(self) -> bool:
        """Whether a saved fit counts as damaged if its estimate has no `truncation`."""
        return False

    @property
    def needs_observations(self) -> bool:
        """Whether a covariance matrix alone is too little for these settings."""
        return self.splits_sample or self.cov_type != "nonrobust"

    def reseed(self, seed: int) -> Self:
        """Return the same method, set to draw its noise or its split afresh from `seed`."""
        return replace(self, settings=replace(self.settings, seed=seed, omega=None))
