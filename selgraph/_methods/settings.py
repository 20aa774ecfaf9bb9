"""The options of a fit, and the one home of their defaults."""

from dataclasses import dataclass, fields
from typing import Final, Literal, get_args

from selgraph._common.types import Floats
from selgraph._selection.select import LamRule

CovType = Literal["robust", "nonrobust", "elliptical", "sandwich"]
Offset = Literal["exact", "blend", "paper", "taper"]

COV_TYPES: tuple[CovType, ...] = get_args(CovType)
OFFSETS: tuple[Offset, ...] = get_args(Offset)
LAM_RULES: tuple[LamRule, ...] = get_args(LamRule)
DEFAULT_METHOD: Final = "smle"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `SelectiveGraphModel.fit`, which describes them.

    `options.choose_method` checks a user's values, and fills in `cov_type`, `seed` and the
    method's own defaults.
    """

    method: str = DEFAULT_METHOD
    lam: float | Floats | LamRule | None = None
    l1_ratio: float = 1.0
    randomization: float | Floats = 0.5
    cov_type: CovType | None = None
    penalize_diagonal: bool = True
    offset: Offset = "exact"
    split: float = 0.5
    seed: int = 0
    omega: Floats | None = None
    ebic_gamma: float = 0.5

    @property
    def lam_rule(self) -> LamRule | None:
        """The rule for λ, if it was given by name."""
        return self.lam if isinstance(self.lam, str) else None


SETTING_NAMES = tuple(field.name for field in fields(Settings))
# Every method reads these. It lists any others in its `traits.options`.
COMMON_OPTIONS = (
    "method", "lam", "l1_ratio", "cov_type", "penalize_diagonal", "seed", "ebic_gamma",
)  # fmt: skip
