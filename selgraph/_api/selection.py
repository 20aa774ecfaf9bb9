"""What the graphical lasso did, as users see it."""

from dataclasses import dataclass

import pandas as pd

from selgraph._common.types import Floats


@dataclass(frozen=True)
class Selection:
    """The penalised solution, and the λ, ω and seed that gave it."""

    precision: pd.DataFrame
    lam: float | Floats
    omega: Floats | None
    seed: int
    kkt_residual: float
