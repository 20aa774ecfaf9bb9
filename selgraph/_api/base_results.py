"""The tests of hypotheses, which the results of one network and of groups share."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.runtime import blas_threads
from selgraph._report import doubts
from selgraph._report.regimes import joint_test_notes
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.network import STRENGTH_TERMS
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.wald import compute_wald_statistic

if TYPE_CHECKING:  # imported on use: it loads all of scipy.stats
    from selgraph._report.contrasts import Contrasts, JointTest

_ALTERNATIVES = {"two-sided": "two-sided", "larger": "larger", "smaller": "smaller"}
_ALTERNATIVES |= {"two.sided": "two-sided", "greater": "larger", "less": "smaller"}
# What statsmodels' results have and ours cannot, with what to use.
_NO_LIKELIHOOD = "selection distorts the likelihood, so compare fits by their intervals"
_IN_PLACE_OF = {
    "f_test": "use wald_test, which gives a χ²",
    "df_resid": "the tests use none; nobs counts the rows",
    "df_model": "use len(edges())",
    "wald_test_terms": "use wald_test",
    "t_test_pairwise": "use differences, or t_test",
    "summary2": "use summary",
    "get_robustcov_results": "pass cov_type to fit, or clusters to the model",
    **dict.fromkeys(("llf", "aic", "bic"), _NO_LIKELIHOOD),
    **dict.fromkeys(("resid", "fittedvalues", "predict"), "a network has no outcome; see edges"),
}


class BaseResults(ABC):
    use_t = False
    method: str
    _parser: HypothesisParser

    if not TYPE_CHECKING:  # or mypy would take any name for an attribute

        def __getattr__(self, name: str) -> Any:
            if name in _IN_PLACE_OF:
                raise AttributeError(f"selgraph's results have no {name}: {_IN_PLACE_OF[name]}.")
            return object.__getattribute__(self, name)

    def t_test(
        self,
        hypotheses: Any,
        *,
        weights: str = "pcor",
        alternative: str | None = None,
        n_boot: int = N_BOOT,
        seed: int | None = None,
    ) -> "Contrasts":
        """Test each hypothesis on its own, such as `"NS[a] - NS[b]"` or `"pcor[a, b] = 0.1"`.

        Parameters
        ----------
        hypotheses : str, list of str, array R or tuple (R, q)
            Arrays run over `params`, so they are for one network only.
        alternative : {"two-sided", "larger", "smaller"}, optional
            By default two-sided, except that a strength is tested against 0 in its upper tail.
        n_boot, seed : int
            The bootstrap draws for strengths. The seed is by default the fit's.

        Returns
        -------
        ContrastResults
            With `effect`, `effect_adj` (as `estimate_adj` in `centrality`), `sd`, `pvalue`,
            `notes`, `conf_int()`, `summary()` and `summary_frame()`.
        """
        if alternative is not None:
            alternative = _ALTERNATIVES[checks.choice("alternative", alternative, _ALTERNATIVES)]
        analysis = self._pivots(weights, n_boot, seed)
        return self._contrasts(self._parser.read(hypotheses), analysis, alternative)

    def wald_test(
        self, hypotheses: Any, *, weights: str = "pcor", scalar: bool = True, use_f: bool = False
    ) -> "JointTest | Contrasts":
        """The joint χ² test of smooth hypotheses: `statistic`, `df_num` and `pvalue`.

        One restriction on strengths, or under the polyhedral method, goes to `t_test`. More
        restrictions than a third of the rows or clusters, or than 40 under smle, are refused.
        `scalar` and `use_f` are statsmodels', and can only keep their defaults.
        """
        from selgraph._report.contrasts import JointTest

        if use_f or scalar is False:
            raise InputError("wald_test gives a χ² as a scalar. Leave out scalar and use_f.")
        rows, analysis = self._parser.read(hypotheses), self._pivots(weights)
        has_strength = any(term.kind in (*STRENGTH_TERMS, "R2") for _, term in rows[0].combination)
        if len(rows) == 1 and (has_strength or self.method == "polyhedral"):
            return self._contrasts(rows, analysis, None)
        if self.method == "polyhedral":
            raise InputError(
                "method='polyhedral' has no joint test. Use t_test on each restriction."
            )
        statistic, df = compute_wald_statistic(*self._narrowed(analysis, rows))
        notes = self._test_notes(rows, analysis) + joint_test_notes(df)
        return JointTest([row.label for row in rows], statistic, df, notes)

    @abstractmethod
    def _pivots(self, weights: str, n_boot: int = N_BOOT, seed: int | None = None) -> PivotFactory:
        """Checks the user's arguments of these names."""

    def _narrowed(
        self, analysis: PivotFactory, rows: list[Hypothesis]
    ) -> tuple[PivotFactory, list[Hypothesis]]:
        """The smallest network that the hypotheses are about, and the same in its terms."""
        return analysis, rows

    @property
    def _caveats(self) -> list[str]:
        return [doubts.IGNORES_SELECTION] if self.method == "naive" else []

    def _contrasts(
        self, rows: list[Hypothesis], analysis: PivotFactory, alternative: str | None
    ) -> "Contrasts":
        from selgraph._report.contrasts import Contrasts

        with blas_threads():
            views = (self._narrowed(analysis, [row]) for row in rows)
            pivots = [view.pivot(row.combination) for view, (row,) in views]
            return Contrasts(rows, pivots, alternative, self._test_notes(rows, analysis))

    def _test_notes(self, rows: list[Hypothesis], analysis: PivotFactory) -> list[str]:
        wide = [row.label for row in rows if analysis.accumulates_bias(row.combination)]
        if not wide:
            return self._caveats
        warn(note := doubts.wide_sums(wide, self.method))
        return [*self._caveats, note]
