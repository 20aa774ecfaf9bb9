"""The Gaussian randomization that is added to the covariance C before selection.

The noise ω ~ N(0, Ω) has one element for each entry i ≤ j of C. Selection sees C - W, where the
symmetric W holds ω/√n, doubled on the diagonal. See docs/method.md, 'Selection'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class Noise:
    """The p(p + 1)/2 values of ω in vech order, and the square root of their covariance Ω.

    `root` is σ if Ω = σ²I, and otherwise the lower Cholesky factor of Ω.
    """

    omega: Floats
    root: float | Floats

    @classmethod
    def draw(
        cls, randomization: float | Floats, n_nodes: int, seed: int, omega: Floats | None = None
    ) -> "Noise":
        """Draw ω from the seed, unless it is given. `randomization` is σ, or the matrix Ω."""
        is_matrix = np.ndim(randomization) > 0
        root = np.linalg.cholesky(np.asarray(randomization)) if is_matrix else randomization
        if omega is None:
            n_entries = n_nodes * (n_nodes + 1) // 2
            standard_noise = generator(seed, Stream.OMEGA).standard_normal(n_entries)
            omega = np.dot(root, standard_noise)
        return cls(omega, root)

    def perturb(self, cov: Floats, nobs: int) -> Floats:
        """C - W, the only function of the data that selection sees."""
        all_entries = Support.full(len(cov))
        noise_matrix = all_entries.matrix(self.omega / all_entries.halving) / np.sqrt(nobs)
        return cov - noise_matrix
