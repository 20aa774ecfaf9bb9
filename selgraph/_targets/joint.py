"""Several targets at once: the Wald statistic, and adjustments for multiplicity."""

import numpy as np

from selgraph._errors import InputError
from selgraph._gaussian import dense
from selgraph._memory import require_memory
from selgraph._random import Stream, generator
from selgraph._runtime import blas_threads, progress
from selgraph._targets.analysis import FIXED, UNDEFINED, Analysis
from selgraph._targets.language import Hypothesis
from selgraph._types import Floats, Ints

ADJUSTMENTS = (
    "bonferroni", "sidak", "holm", "holm-sidak", "simes-hochberg", "hommel",
    "fdr_bh", "fdr_by", "fdr_tsbh", "fdr_tsbky", "fdr_gbs",
)  # fmt: skip
_MAX_T_BLOCKS, _DRAWS_PER_BLOCK = 20, 500


def wald(analysis: Analysis, hypotheses: list[Hypothesis]) -> tuple[float, int]:
    """The χ² statistic and its degrees of freedom, which count redundant rows once."""
    gradients, gaps = [], []
    for hypothesis in hypotheses:
        target = analysis.target(hypothesis.combination)
        gaps.append(analysis.network.value(target) - hypothesis.null)
        gradients.append(analysis.gradient(target))
        if target.absolute.any():
            raise InputError(
                f"{hypothesis.label!r} holds a strength, which is not smooth and has no joint "
                "test. Test the restrictions one by one with t_test."
            )
        if np.isnan(gaps[-1]) or not gradients[-1].any():
            reason = UNDEFINED if np.isnan(gaps[-1]) else FIXED
            raise InputError(f"{hypothesis.label!r} cannot be tested: {reason}.")
    jacobian = np.array(gradients)
    cov = jacobian @ analysis.fit.estimate.cov @ jacobian.T
    deviations = np.sqrt(np.diag(cov))
    variances, axes = np.linalg.eigh(cov / np.outer(deviations, deviations))
    components, free = (gaps / deviations) @ axes, variances > 1e-12 * variances[-1]
    if np.abs(components[~free]).max(initial=0) > 1e-4:
        raise InputError("These restrictions contradict each other, or say one thing in two ways.")
    return float(np.sum(components[free] ** 2 / variances[free])), int(free.sum())


def adjusted_pvalues(pvalues: Floats, method: str, alpha: float) -> Floats:
    """Undefined tests stay NaN, and are not counted in the family."""
    from statsmodels.stats.multitest import multipletests

    adjusted, defined = pvalues.copy(), ~np.isnan(pvalues)
    if defined.any():
        with np.errstate(divide="ignore"):
            adjusted[defined] = multipletests(pvalues[defined], alpha, method)[1]
    return adjusted


def max_t(analysis: Analysis, statistics: Floats, alpha: float) -> tuple[Floats, float]:
    """Single-step p-values for all edges, and the critical value of simultaneous intervals."""
    if analysis.fit.estimate.polyhedron is not None:
        raise InputError("method='polyhedral' has no joint law for max-t. Use adjust='holm'.")
    defined = ~np.isnan(statistics)
    if not defined.any():
        return statistics.copy(), np.nan
    maxima = np.sort(_null_maxima(analysis, analysis.network.support.edges[defined])[1:])
    beyond = len(maxima) - np.searchsorted(maxima, np.abs(statistics))
    rank = int(alpha * (len(maxima) + 1) + 1e-9)
    critical = maxima[-rank] if rank else np.inf
    return np.where(defined, (1 + beyond) / (1 + len(maxima)), np.nan), critical


def _null_maxima(analysis: Analysis, edges: Ints) -> Floats:
    require_memory(3 * len(edges) ** 2, "adjust='max-t'", "Use adjust='holm'.")
    rng = generator(analysis.fit.settings.seed, Stream.MAX_T)
    with blas_threads(len(edges)):
        root = dense.factorize(analysis.edge_cov(edges))
        root /= np.linalg.norm(root, axis=1, keepdims=True)
        return np.concatenate(
            [
                np.abs(root @ rng.standard_normal((len(edges), _DRAWS_PER_BLOCK))).max(axis=0)
                for _ in progress(range(_MAX_T_BLOCKS), "max-t")
            ]
        )
