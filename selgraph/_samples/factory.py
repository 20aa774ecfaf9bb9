"""The one way from observations to a sample."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._samples.correlations.fiml import Fiml
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.polychoric import Polychoric
from selgraph._samples.correlations.spearman import Spearman
from selgraph._samples.covariates import remove_covariates
from selgraph._samples.designs.design import DesignDescription, SamplingDesign
from selgraph._samples.estimated import EstimatedCorrelations
from selgraph._samples.observations import EstimatorType, Observations
from selgraph._samples.sample import Sample
from selgraph._samples.standardize import FEW_ROWS, standardize

Correlation = Literal["pearson", "spearman", "polychoric"]
Missing = Literal["raise", "drop", "pairwise", "fiml"]

_PAIRWISE_ESTIMATORS: dict[Correlation, EstimatorType] = {
    "pearson": Pearson,
    "spearman": Spearman,
    "polychoric": Polychoric,
}


@dataclass(frozen=True)
class StandardizedSample:
    """A sample with unit variances.

    `scales` are what its columns were divided by. `nobs` counts its rows, less the rank of the
    covariates.
    """

    sample: Sample
    scales: Floats
    nobs: int


def is_plain(correlation: Correlation, missing: Missing, design: DesignDescription) -> bool:
    """Whether these are Pearson correlations of complete, independent rows."""
    return correlation == "pearson" and missing == "drop" and design.has_independent_rows


def build_sample(
    data: Observations, design: SamplingDesign, *, correlation: Correlation, missing: Missing
) -> StandardizedSample:
    """Estimate the correlations. `missing` is "drop" if no missing value is left in the data."""
    if is_plain(correlation, missing, design.describe()):
        return build_plain_sample(data.values, data.nodes, data.covariates)

    estimator_type = Fiml if missing == "fiml" else _PAIRWISE_ESTIMATORS[correlation]
    try:
        units = EstimatedCorrelations.estimate(estimator_type, data, design)
    except InputError:
        if missing == "fiml":
            _require_rows_for_fiml(data)
        raise
    return StandardizedSample(units.build_sample(), units.scales, len(data) - units.data.rank)


def _require_rows_for_fiml(data: Observations) -> None:
    """Blame the failure of a fit on the number of rows, if that is enough to explain it."""
    if len(data) < FEW_ROWS or len(data) <= len(data.nodes):
        raise InputError(
            f"Use more observations, or fewer nodes. There are only {len(data)} rows, too few for "
            f"missing='fiml' on {len(data.nodes)} nodes."
        ) from None


def build_plain_sample(
    values: Floats, nodes: list[str], covariates: Floats | None
) -> StandardizedSample:
    """The `values` can be large, so they are standardised in place and become the sample's."""
    scales, nobs = standardize(values, nodes, partial(remove_covariates, covariates=covariates))
    return StandardizedSample(Sample.from_residuals(values, nobs, covariates), scales, nobs)
