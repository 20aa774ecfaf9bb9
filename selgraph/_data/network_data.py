"""The checked data of one network, with the names and the history that its sample lacks."""

from dataclasses import dataclass

from selgraph._common.notes import Note
from selgraph._common.types import Floats
from selgraph._data.incomplete_rows import MissingCounts
from selgraph._samples.designs.design import DesignDescription
from selgraph._samples.designs.independent import INDEPENDENT_ROWS
from selgraph._samples.factory import Correlation, Missing, is_plain
from selgraph._samples.sample import Sample


@dataclass(frozen=True, kw_only=True)
class DataDescription:
    """How the covariance matrix was made.

    Attributes
    ----------
    nobs
        The rows used, less the rank of the covariates.
    n_rows
        The rows used, if that is known.
    ordinal
        The nodes that were taken as ordinal.
    missing
        How missing values were treated: "drop" if none was left in the rows used.
    missing_counts
        How many there were, if that is known.
    """

    nobs: int
    n_rows: int | None = None
    correlation: Correlation = "pearson"
    ordinal: tuple[str, ...] = ()
    missing: Missing = "drop"
    missing_counts: MissingCounts | None = None
    design: DesignDescription = INDEPENDENT_ROWS

    @property
    def rows_used(self) -> int:
        return self.nobs if self.n_rows is None else self.n_rows

    @property
    def is_plain(self) -> bool:
        """Whether these are Pearson correlations of complete, independent rows."""
        return is_plain(self.correlation, self.missing, self.design)


@dataclass(frozen=True, kw_only=True)
class NetworkData:
    """What a model holds.

    Attributes
    ----------
    communities
        Each node's community, if there are any.
    scales
        What the columns were divided by.
    covariates
        The right side of the formula, if there was one.
    reader_notes
        What the file's reader remarked. It has already warned of them.
    check_notes
        What the model's own checks found.
    """

    nodes: list[str]
    communities: list[str] | None
    sample: Sample
    description: DataDescription
    scales: Floats
    standardize: bool
    covariates: str | None
    reader_notes: list[Note]
    check_notes: list[Note]

    @property
    def notes(self) -> list[Note]:
        return self.reader_notes + self.check_notes
