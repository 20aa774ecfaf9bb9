"""The case-dropping bootstrap, as users see it."""

import textwrap
from typing import TYPE_CHECKING

from selgraph._api.docstrings import fill_docstring
from selgraph._common.notes import format_note
from selgraph._figures.case_drop import compose_case_drop, draw_case_drop
from selgraph._study.case_drop import HIGH_CORRELATION, NEEDED_SHARE, DroppedCases

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINE_WIDTH = 78


class CaseDrop:
    """How stable the penalised network's centralities are when cases are dropped.

    `SelectiveGraphResults.case_drop` returns this. It follows the R package bootnet (Epskamp,
    Borsboom and Fried, 2018). It only describes, and is not a test: a high coefficient does not
    show that any two nodes differ. For that, use the results' `differences`.

    Attributes
    ----------
    cs : Series
        The correlation-stability (CS) coefficient of each measure. It is the largest share of the
        cases that was dropped with more than 95% of the runs still correlating above 0.7 with the
        full sample, or 0 if there is no such share. The largest share tried is 0.75. bootnet's
        authors advise at least 0.25, and prefer more than 0.5.
    table : DataFrame
        One row for each measure and share dropped, with these columns:

        - `measure`: the centrality, or "edge".
        - `dropped`, `kept`: the share of the cases that was dropped, and the number that was kept.
          The cases are the rows, or the clusters if there are any.
        - `mean`, `lower`, `upper`: the mean of the runs' correlations with the full sample, and
          their 2.5% and 97.5% quantiles. These are not confidence limits.
        - `share_above`: the share of the runs whose correlation is above 0.7.
        - `runs`: the number of runs that gave a network.
        - `constant`: the number of those in which the measure was the same everywhere, in that
          network or in the full sample's. Their correlation counts as 0.
    notes : list of Note
        What you should know about the runs, such as how many failed.
    seed : int
        The seed that drew the cases.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(8, seed=1).sample(500, seed=1)
    >>> dropped = sg.SelectiveGraphModel(data).fit("edgewise").case_drop()
    >>> dropped.cs.round(2).to_dict()
    {'NS': 0.75, 'EI': 0.75}
    >>> dropped.table[["measure", "dropped", "mean", "share_above"]].head(2).round(2)
      measure  dropped  mean  share_above
    0      NS     0.05  1.00          1.0
    1      NS     0.13  0.99          1.0
    """

    def __init__(self, found: DroppedCases) -> None:
        self.cs = found.cs
        self.table = found.table
        self.notes = found.notes
        self.seed = found.seed
        self._unit_name = found.unit_name

    def __repr__(self) -> str:
        n_runs = self.table["runs"].sum() // len(self.cs)
        explanation = (
            f"The CS coefficient is the largest share of the {self._unit_name} that can be dropped "
            f"while more than {NEEDED_SHARE:.0%} of the runs correlate above {HIGH_CORRELATION} "
            "with the full sample. It is descriptive, and not a test."
        )
        lines = [
            f"Case-dropping bootstrap of the penalised network ({n_runs} runs, seed {self.seed})",
            "",
            *(self._describe_coefficient(measure) for measure in self.cs.index),
        ]
        for paragraph in [explanation, *(format_note(note) for note in self.notes)]:
            lines += ["", textwrap.fill(paragraph, _LINE_WIDTH, break_on_hyphens=False)]
        return "\n".join(lines)

    @fill_docstring
    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw each measure's correlation with the full sample against the share dropped.

        A line is the mean of the runs, and a band holds the middle 95% of them. The dotted line is
        at 0.7, and the legend has the CS coefficients.

        Parameters
        ----------
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(8, seed=1).sample(500, seed=1)
        >>> ax = sg.SelectiveGraphModel(data).fit("edgewise").case_drop().plot()
        >>> plt.close(ax.figure)
        """
        return draw_case_drop(compose_case_drop(self.table, self.cs, self._unit_name), ax)

    def _describe_coefficient(self, measure: str) -> str:
        line = f"  {measure:<4}  CS = {self.cs[measure]:.2f}"
        largest_share = self.table.loc[self.table["runs"] > 0, "dropped"].max()
        if self.cs[measure] == largest_share:
            return f"{line} (the largest share tested)"
        return line
