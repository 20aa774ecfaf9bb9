"""What `t_test` and `wald_test` return: statsmodels' ContrastResults, backed by pivots."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from statsmodels.stats.contrast import ContrastResults

from selgraph._common import checks
from selgraph._common.errors import warn
from selgraph._common.notes import Note, info_note, sort_by_severity, warning_note
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.types import Floats
from selgraph._report.doubts import GAPPED_DISTRIBUTION, PLAIN_ESTIMATE, SKEWED_DISTRIBUTION
from selgraph._report.rendering import FitSummary, Table, format_number
from selgraph._targets.bootstrap import BootstrapPivot
from selgraph._targets.coherent import CoherentPivot, NegatedPivot
from selgraph._targets.corrected import CorrectedPivot
from selgraph._targets.entries import ScaledPivot
from selgraph._targets.gapped import GappedPivot
from selgraph._targets.hypotheses import Hypothesis
from selgraph._targets.pivots import Pivot, StudentPivot, TruncatedPivot, UntestablePivot
from selgraph._targets.predictability import R2Pivot, RecentredPivot
from selgraph._targets.separated import SeparatedPivot
from selgraph._targets.strengths import BoundedPivot, FoldedPivot, StrengthPivot
from selgraph._targets.true_strength import TrueStrengthPivot

# How to read a test, by the kind of its pivot.
_PIVOT_NOTES = {
    BootstrapPivot: info_note(
        "strength-bootstrap",
        "A strength has no standard error, because it is not normally distributed. Its test and "
        "confidence interval use the selective bootstrap.",
    ),
    FoldedPivot: info_note(
        "strength-of-one-edge",
        "A strength that has only one edge takes that edge's test. Its confidence interval is "
        "for the edge's absolute value.",
    ),
    ScaledPivot: SKEWED_DISTRIBUTION,
    GappedPivot: GAPPED_DISTRIBUTION,
    BoundedPivot: info_note(
        "strength-bounded",
        "The test and the confidence interval are conservative. A strength over this many edges "
        "can only be bounded from above and below.",
    ),
    TrueStrengthPivot: info_note(
        "strength-of-all-pairs",
        "Prefer the expected influence (EI, BEI or GEI), whose confidence interval is much "
        "narrower. A strength adds up the absolute values of all pairs, and noise inflates each "
        "weak one. So it can only be bounded, and its interval is conservative.",
    ),
    R2Pivot: info_note(
        "r2-distribution",
        "The test and the confidence interval of R2 use a noncentral chi-squared distribution, so "
        "z alone does not reproduce them.",
    ),
    RecentredPivot: info_note(
        "r2-recentred",
        "The test and the confidence interval allow for the bias of each R2, so z alone does not "
        "reproduce them.",
    ),
    CoherentPivot: info_note(
        "strength-floors",
        "A strength is at least as large as each of its edges, and as any signed sum of them. Its "
        "test and its lower limit draw on those too.",
    ),
    CorrectedPivot: info_note(
        "corrected-estimate",
        "The estimate is corrected for sampling error, which inflates a strength or R2. So it "
        "differs from what you would compute from the table of edges.",
    ),
    StudentPivot: info_note(
        "student-distribution",
        "P-values and confidence intervals between groups use Student's t distribution, so z "
        "alone does not reproduce them.",
    ),
    TruncatedPivot: info_note(
        "truncated-normal",
        "P-values and confidence intervals use a truncated normal distribution, so z alone does "
        "not reproduce them.",
    ),
}
# Without a `CorrectedPivot` around them, these have an adjusted estimate beside the plain one.
_INFLATED_PIVOTS = (StrengthPivot, R2Pivot, RecentredPivot)
_OFF_CENTRE_PIVOTS = (*_INFLATED_PIVOTS, TruncatedPivot)


def _find_kinds(pivot: Pivot) -> list[type[Pivot]]:
    """Return the classes whose notes explain this pivot."""
    if isinstance(pivot, CorrectedPivot):
        # The strength of one edge is that edge's absolute value, with nothing to correct.
        is_unchanged = np.isclose(pivot.estimate, pivot.plain.estimate)
        return _find_kinds(pivot.plain) + ([] if is_unchanged else [CorrectedPivot])
    if isinstance(pivot, CoherentPivot | NegatedPivot):
        return [CoherentPivot, type(pivot.own)]
    if isinstance(pivot, SeparatedPivot):
        return [type(pivot.own)]
    if isinstance(pivot, ScaledPivot) and isinstance(pivot.entry, GappedPivot):
        return [GappedPivot]
    return [type(pivot)]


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


def _as_numbers(values: list[Any]) -> Floats:
    array = np.array(values, dtype=float)
    return array.view(_Numbers) if len(array) == 1 else array


class _SelfSummarizing(ContrastResults):
    """Results that print as their summary."""

    def __str__(self) -> str:
        return str(self.summary())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self.summary().as_html()


class Contrasts(_SelfSummarizing):
    """Tests of hypotheses, each on its own. The results' `t_test` returns them.

    Print the object to see a table with notes. Every array and list below but `notes` has one entry
    for each hypothesis. If there is only one, `effect`, `sd` and `pvalue` also work as plain
    numbers. The class extends statsmodels' `ContrastResults`.

    Attributes
    ----------
    c_names : list of str
        The hypotheses, as text.
    effect : ndarray
        The estimate to report. A strength or R2 is corrected for sampling error, as in
        `centrality`, and a difference of two is the difference of their estimates.
    null : ndarray
        Its value under the null hypothesis.
    sd : ndarray
        The standard error of `effect`. A strength has none, and gets NaN.
    statistic, tvalue : ndarray
        `effect` minus `null`, divided by `sd`. Many p-values come from another distribution than
        the normal, and cannot be recomputed from this.
    pvalue : ndarray
        The p-value. It allows for the selection, but is not corrected for multiple testing. It is
        NaN if the hypothesis cannot be tested, and a note says why.
    alternative : list of str
        The direction of each test: "two-sided", "larger" or "smaller".
    notes : list of Note
        How to read the tests, and any reasons to doubt them.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> tests = res.t_test(["EI[x2] - EI[x3]", "NS[x3]"])
    >>> tests.effect.round(2)
    array([0.44, 0.69])
    >>> tests.alternative
    ['two-sided', 'larger']
    """

    def __init__(
        self,
        hypotheses: list[Hypothesis],
        pivots: list[Pivot],
        alternative: str | None,
        notes: list[Note],
    ) -> None:
        self.null = np.array([hypothesis.null for hypothesis in hypotheses])
        effect = _as_numbers([pivot.estimate for pivot in pivots])
        sd = _as_numbers([pivot.std_err for pivot in pivots])
        statistic = (effect - self.null) / sd
        super().__init__(statistic=statistic, effect=effect, sd=sd, distribution="norm")
        self.c_names = [hypothesis.label for hypothesis in hypotheses]
        self._pivots = pivots
        self._interval_side = "two-sided" if alternative is None else alternative

        self.alternative = []
        pvalues = []
        for pivot, null in progress(list(zip(pivots, self.null, strict=True)), "testing"):
            side = pivot.default_alternative(null) if alternative is None else alternative
            self.alternative.append(side)
            pvalues.append(pivot.pvalue(null, side))
        self.pvalue = _as_numbers(pvalues)
        self.notes = sort_by_severity(notes + self._explain_tests())

    def _explain_tests(self) -> list[Note]:
        """Return notes on how to read the tests, and warn of any that could not be made."""
        kinds = {kind for pivot in self._pivots for kind in _find_kinds(pivot)}
        notes = [note for kind, note in _PIVOT_NOTES.items() if kind in kinds]
        if any(isinstance(pivot, _INFLATED_PIVOTS) for pivot in self._pivots):
            notes.append(PLAIN_ESTIMATE)
        for label, pivot, side in zip(self.c_names, self._pivots, self.alternative, strict=True):
            if isinstance(pivot, UntestablePivot):
                note = warning_note("untestable", f"{label} cannot be tested: {pivot.reason}.")
                warn(note)
                notes.append(note)
            elif side != "two-sided":
                notes.append(info_note("one-sided", f"The test of {label} is one-sided ({side})."))
        return notes

    @property
    def effect_adj(self) -> Floats:
        """The adjusted estimates. Report `effect`, which is nearly always the same or very close.

        Under the paper's estimators a strength or R2 is not corrected, and the two differ. This is
        then the value that the test finds neither too high nor too low.
        """
        with blas_threads():
            return _as_numbers([pivot.median() for pivot in self._pivots])

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return the confidence intervals, which hold the null values that a test would not reject.

        They are one-sided only if you passed a one-sided `alternative` to `t_test`.

        Parameters
        ----------
        alpha : float, default 0.05
            The significance level. The default gives 95% confidence intervals.

        Returns
        -------
        ndarray
            One row for each hypothesis, with the lower limit and then the upper limit.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.t_test("EI[x2] - EI[x3]").conf_int(alpha=0.1).round(2)
        array([[0.35, 0.53]])
        """
        alpha = checks.alpha(alpha)
        with blas_threads():
            pivots = progress(self._pivots, "intervals")
            return np.array([pivot.interval(alpha, self._interval_side) for pivot in pivots], float)

    def summary_frame(
        self, xname: Sequence[str] | None = None, alpha: float = 0.05
    ) -> pd.DataFrame:
        """Return the tests as a table, with statsmodels' names for the columns.

        Parameters
        ----------
        xname : list of str, optional
            A label for each row. By default the labels are the hypotheses.
        alpha : float, default 0.05
            The significance level. The default gives 95% confidence intervals.

        Returns
        -------
        DataFrame
            One row for each hypothesis, with these columns:

            - `coef`: the estimate, `effect`.
            - `std err`: its standard error, which is NaN for a strength.
            - `z`: the estimate minus its null value, divided by the standard error.
            - `P>|z|`: the p-value. Despite the name, it need not come from `z`, nor be two-sided.
            - `Conf. Int. Low`, `Conf. Int. Upp.`: the limits of the confidence interval.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> table = res.t_test("EI[x2] - EI[x3]").summary_frame()
        >>> table[["coef", "Conf. Int. Low", "Conf. Int. Upp."]].round(2)
                         coef  Conf. Int. Low  Conf. Int. Upp.
        EI[x2] - EI[x3]  0.44            0.33             0.55
        """
        columns = ["coef", "std err", "z", "P>|z|", "Conf. Int. Low", "Conf. Int. Upp."]
        values = [self.effect, self.sd, self.statistic, self.pvalue, self.conf_int(alpha)]
        index = self.c_names if xname is None else xname
        return pd.DataFrame(np.column_stack(values), index=index, columns=columns)

    def summary(
        self, xname: Sequence[str] | None = None, alpha: float = 0.05, title: str | None = None
    ) -> FitSummary:
        """Return the tests with their notes, ready to print or to export.

        Parameters
        ----------
        xname : list of str, optional
            A label for each row. By default the labels are the hypotheses.
        alpha : float, default 0.05
            The significance level. The default gives 95% confidence intervals.
        title : str, optional
            The title of the table, in place of "Test for Constraints".

        Returns
        -------
        FitSummary
            One table, with a row for each hypothesis and these columns:

            - `coef`: the estimate, `effect`.
            - `effect_adj`: the adjusted estimate. It is shown only where `effect` is not corrected:
              under the paper's estimators, and in results that an earlier version saved.
            - `std err`, `z`: the standard error, and the estimate minus its null value divided by
              that. They are left out if no hypothesis has them.
            - `p`: the p-value.
            - `[0.025`, `0.975]`: the limits of the confidence interval, here for the default
              `alpha`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> summary = res.t_test("EI[x2] - EI[x3]").summary(["x2 against x3"], title="Influence")
        >>> "x2 against x3" in summary.as_text()
        True
        """
        frame = self.summary_frame(xname, alpha)
        one_sided_levels = {"larger": (alpha, 1), "smaller": (0, 1 - alpha)}
        lower, upper = one_sided_levels.get(self._interval_side, (alpha / 2, 1 - alpha / 2))
        frame.columns = ["coef", "std err", "z", "p", f"[{lower:g}", f"{upper:g}]"]
        if shows_adjusted(self):
            frame.insert(1, "effect_adj", self.effect_adj)
        if np.isnan(self.sd).all():
            frame = frame.drop(columns=["std err", "z"])

        rows = [[str(label), *map(format_number, values)] for label, *values in frame.itertuples()]
        align = "l" + "r" * len(frame.columns)
        table = Table(
            title or "Test for Constraints", header=["", *frame.columns], rows=rows, align=align
        )
        return FitSummary([table], self.notes)


class JointTest(_SelfSummarizing):
    """One χ² (Wald) test of whether several hypotheses all hold. `wald_test` returns it.

    Print the object to see a table with notes. The class extends statsmodels' `ContrastResults`,
    but a joint test has no estimate and no confidence interval. For those, use `t_test`.

    Attributes
    ----------
    c_names : list of str
        The hypotheses, as text.
    statistic : float
        The χ² statistic.
    df_num : int
        Its degrees of freedom: the number of hypotheses that do not follow from the others.
    pvalue : float
        The p-value. A small one says that at least one hypothesis is false, and not that all are.
    notes : list of Note
        Any reasons to doubt the test.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> test = res.wald_test("EI[x1] = EI[x3] = EI[x4]")
    >>> test.df_num
    2
    >>> print(round(test.pvalue, 2))
    0.53
    """

    def __init__(self, labels: list[str], statistic: float, df: int, notes: list[Note]) -> None:
        super().__init__(statistic=statistic, df_denom=df, distribution="chi2", distargs=(df,))
        self.pvalue = special.chdtrc(df, statistic)
        self.df_num = df
        self.c_names = labels
        self.notes = notes

    def summary_frame(self, *_: object) -> pd.DataFrame:
        """Return the test as a table of one row.

        Parameters
        ----------
        *_ : object
            Ignored, so that a call written for `Contrasts.summary_frame` works too.

        Returns
        -------
        DataFrame
            One row, labelled by the hypotheses, with these columns:

            - `chi2`: the χ² statistic.
            - `df`: its degrees of freedom.
            - `P>chi2`: the p-value.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.wald_test("EI[x1] = EI[x3] = EI[x4]").summary_frame().round(2)
                                          chi2  df  P>chi2
        EI[x1] = EI[x3], EI[x3] = EI[x4]  1.26   2    0.53
        """
        row = {"chi2": self.statistic, "df": self.df_num, "P>chi2": self.pvalue}
        return pd.DataFrame(row, index=[", ".join(self.c_names)])

    def summary(self, *_: object, title: str | None = None) -> FitSummary:
        """Return the test with its notes, ready to print or to export.

        Parameters
        ----------
        *_ : object
            Ignored, so that a call written for `Contrasts.summary` works too.
        title : str, optional
            The title of the table, in place of "Wald Test".

        Returns
        -------
        FitSummary
            One table, with a row for each hypothesis. The numbers stand in the last row, but are
            for all the hypotheses together:

            - `chi2`: the χ² statistic.
            - `df`: its degrees of freedom.
            - `p`: the p-value.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> summary = res.wald_test("EI[x1] = EI[x3] = EI[x4]").summary(title="Equal influence")
        >>> summary.tables[0].title
        'Equal influence'
        """
        *earlier, last = self.c_names
        rows = [[label, "", "", ""] for label in earlier]
        numbers = [format_number(self.statistic), str(self.df_num), format_number(self.pvalue)]
        rows.append([last, *numbers])
        table = Table(title or "Wald Test", header=["", "chi2", "df", "p"], rows=rows, align="lrrr")
        return FitSummary([table], self.notes)


def shows_adjusted(test: Contrasts) -> bool:
    """Whether a printed table needs `effect_adj`, since some `effect` can be far from it."""
    return any(isinstance(pivot, _OFF_CENTRE_PIVOTS) for pivot in test._pivots)
