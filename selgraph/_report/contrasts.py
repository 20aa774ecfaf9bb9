"""What `t_test` and `wald_test` return: statsmodels' ContrastResults, backed by pivots."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from statsmodels.stats.contrast import ContrastResults

from selgraph._common import checks
from selgraph._common.errors import warn
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.types import Floats
from selgraph._report.rendering import FitSummary, Table, format_number
from selgraph._targets.bootstrap import BootstrapPivot
from selgraph._targets.entries import ScaledPivot
from selgraph._targets.hypotheses import Hypothesis
from selgraph._targets.pivots import Pivot, StudentPivot, TruncatedPivot, UntestablePivot
from selgraph._targets.predictability import R2Pivot, RecentredPivot
from selgraph._targets.strengths import BoundedPivot, FoldedPivot, StrengthPivot

_PIVOT_NOTES = {
    BootstrapPivot: "Strengths are tested by the selective bootstrap, and have no standard error. "
    "Noise inflates the plug-in estimate, which can lie outside its own interval; the adjusted "
    "one can be biased either way. Report the interval.",
    FoldedPivot: "A strength of one edge has that edge's test, and its interval folded at 0.",
    ScaledPivot: "The p-value and interval of a single entry come from a skewed law, not from z.",
    BoundedPivot: "A strength over this many edges is bounded from both sides, so its test and "
    "interval are conservative.",
    R2Pivot: "Noise inflates R2, so its test and interval come from a noncentral χ², not from z.",
    RecentredPivot: "Noise inflates R2, so the test and the interval are around effect_adj.",
    StudentPivot: "P-values and intervals between groups come from Student's law, not from z.",
    TruncatedPivot: "P-values and intervals come from a truncated normal, not from z.",
}


class _Numbers(np.ndarray):
    """With one restriction statsmodels gives a 0-d array, so this serves as that as well."""

    def __float__(self) -> float:
        return float(self.item())

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else str(self)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def _numbers(values: Any) -> Floats:
    array = np.array(values, dtype=float)
    return array.view(_Numbers) if len(array) == 1 else array


class _Displayed(ContrastResults):
    def __str__(self) -> str:
        return self.summary().as_text()

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self.summary().as_html()


class Contrasts(_Displayed):
    """Tests of single restrictions. Every array has one entry for each."""

    def __init__(
        self,
        hypotheses: list[Hypothesis],
        pivots: list[Pivot],
        alternative: str | None,
        notes: list[str],
    ) -> None:
        self.null = np.array([hypothesis.null for hypothesis in hypotheses])
        effect = _numbers([pivot.estimate for pivot in pivots])
        sd = _numbers([pivot.std_err for pivot in pivots])
        super().__init__(
            statistic=(effect - self.null) / sd, effect=effect, sd=sd, distribution="norm"
        )
        self.c_names = [hypothesis.label for hypothesis in hypotheses]
        pairs = list(zip(pivots, self.null, strict=True))
        self.alternative = [alternative or pivot.default_alternative(null) for pivot, null in pairs]
        rows = progress(list(zip(pairs, self.alternative, strict=True)), "testing")
        self.pvalue = _numbers([pivot.pvalue(null, way) for (pivot, null), way in rows])
        self._pivots, self._interval_kind = pivots, alternative or "two-sided"

        self.notes = notes + [
            text for kind, text in _PIVOT_NOTES.items() if kind in map(type, pivots)
        ]
        for label, pivot, way in zip(self.c_names, pivots, self.alternative, strict=True):
            if isinstance(pivot, UntestablePivot):
                self.notes.append(f"{label} cannot be tested: {pivot.reason}.")
                warn(self.notes[-1])
            elif way != "two-sided":
                self.notes.append(f"The test of {label} is one-sided ({way}).")

    @property
    def effect_adj(self) -> Floats:
        """The null values with half of the test's law on either side. Biased for strengths."""
        with blas_threads():
            return _numbers([pivot.median() for pivot in self._pivots])

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """The null values that are not rejected. One-sided only if `alternative` was passed."""
        alpha = checks.alpha(alpha)
        with blas_threads():
            pivots = progress(self._pivots, "intervals")
            return np.array([pivot.interval(alpha, self._interval_kind) for pivot in pivots], float)

    def summary_frame(
        self, xname: Sequence[str] | None = None, alpha: float = 0.05
    ) -> pd.DataFrame:
        columns = ["coef", "std err", "z", "P>|z|", "Conf. Int. Low", "Conf. Int. Upp."]
        values = [self.effect, self.sd, self.statistic, self.pvalue, self.conf_int(alpha)]
        return pd.DataFrame(
            np.column_stack(values), self.c_names if xname is None else xname, columns
        )

    def summary(
        self, xname: Sequence[str] | None = None, alpha: float = 0.05, title: str | None = None
    ) -> FitSummary:
        frame = self.summary_frame(xname, alpha)
        limits = {"larger": (alpha, 1), "smaller": (0, 1 - alpha)}
        lower, upper = limits.get(self._interval_kind, (alpha / 2, 1 - alpha / 2))
        frame.columns = ["coef", "std err", "z", "p", f"[{lower:g}", f"{upper:g}]"]
        if any(
            isinstance(pivot, StrengthPivot | TruncatedPivot | R2Pivot | RecentredPivot)
            for pivot in self._pivots
        ):
            frame.insert(1, "effect_adj", self.effect_adj)
        if np.isnan(self.sd).all():
            frame = frame.drop(columns=["std err", "z"])
        rows = [[str(label), *map(format_number, values)] for label, *values in frame.itertuples()]
        align = "l" + "r" * frame.shape[1]
        return FitSummary(
            [Table(title or "Test for Constraints", ["", *frame], rows, align)], self.notes
        )


class JointTest(_Displayed):
    """A Wald test of several restrictions at once."""

    def __init__(self, labels: list[str], statistic: float, df: int, notes: list[str]) -> None:
        super().__init__(statistic=statistic, df_denom=df, distribution="chi2", distargs=(df,))
        self.pvalue, self.df_num = special.chdtrc(df, statistic), df
        self.c_names, self.notes = labels, notes

    def summary_frame(self, *_: object) -> pd.DataFrame:
        row = {"chi2": self.statistic, "df": self.df_num, "P>chi2": self.pvalue}
        return pd.DataFrame(row, index=[", ".join(self.c_names)])

    def summary(self, *_: object, title: str | None = None) -> FitSummary:
        rows = [[label, "", "", ""] for label in self.c_names]
        rows[-1][1:] = format_number(self.statistic), str(self.df_num), format_number(self.pvalue)
        return FitSummary(
            [Table(title or "Wald Test", ["", "chi2", "df", "p"], rows, "lrrr")], self.notes
        )
