"""The Gaussian randomization ω that is added before selection."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class Noise:
    """ω and its law: `root` is σ, or the lower Cholesky factor of a full Ω."""

    omega: Floats
    root: float | Floats

    @classmethod
    def draw(
        cls, randomization: float | Floats, n_nodes: int, seed: int, omega: Floats | None = None
    ) -> "Noise":
        """Draw ω from the seed, unless the user supplied it."""
        root: Any = np.linalg.cholesky(randomization) if np.ndim(randomization) else randomization
        if omega is None:
            size = n_nodes * (n_nodes + 1) // 2
            omega = np.dot(root, generator(seed, Stream.OMEGA).standard_normal(size))
        return cls(omega, root)

    def perturb(self, cov: Floats, nobs: int) -> Floats:
        """C - W, the only function of the data that selection sees."""
        entries = Support.full(len(cov))
        return cov - entries.matrix(self.omega / entries.halving) / np.sqrt(nobs)
