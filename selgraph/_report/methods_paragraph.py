"""A methods paragraph, for authors to adapt."""

from math import comb

import numpy as np

from selgraph._data.group_data import GroupData
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit

_TREATMENTS_OF_MISSING_VALUES = {
    "pairwise": "pairwise deletion",
    "fiml": "full-information maximum likelihood",
}
_STANDARD_ERRORS = {
    "robust": "robust standard errors",
    "nonrobust": "standard errors that assume Gaussian data",
    "elliptical": "standard errors that allow for heavy tails",
    "sandwich": "sandwich standard errors",
}
_ADJUSTMENTS = {
    "holm": "Holm's method",
    "bonferroni": "Bonferroni's method",
    "fdr_bh": "the method of Benjamini and Hochberg",
    "max-t": "the max-t method, which also makes the intervals simultaneous",
}
_LAM_RULES = {
    "ebic": ", chosen by the extended BIC with γ = {gamma:g}",
    "sparse": ", at which chance selects about one edge for every two nodes",
    None: "",
}


def describe_network(data: NetworkData, fit: Fit, alpha: float, adjust: str | None) -> str:
    sentences = [
        f"We estimated a Gaussian graphical model of {len(data.nodes)} variables from "
        f"{_describe_observations(data)}.",
        *_describe_correlations([data]),
    ]
    if not data.description.is_plain:
        sentences.append(f"The effective sample size was {data.sample.nobs:,}.")
    if fit.group is not None:
        sentences.append("The graph was selected on all groups together.")
    sentences += _describe_procedure(fit, alpha, adjust)
    sentences.append(_describe_software(fit))
    return " ".join(sentences)


def describe_comparison(
    data: GroupData, fit: Fit, alpha: float, adjust: str | None, *, n_perm: int
) -> str:
    """`fit` is that of any one group."""
    groups = data.by_label
    sizes = "; ".join(f"{label}: {_describe_observations(own)}" for label, own in groups.items())
    sentences = [
        f"We compared Gaussian graphical models of {len(data.first.nodes)} variables between "
        f"{len(groups)} groups ({sizes})."
    ]
    if data.n_paired is not None:
        sentences.append(f"{data.n_paired} persons were in more than one group, and were paired.")
    sentences += _describe_correlations(list(groups.values()))
    fitted = "on all pairs" if fit.traits.estimates_all_pairs else "on it"
    sentences.append(
        f"One graph was selected on the pooled data, and each group was fitted {fitted}."
    )
    sentences += _describe_procedure(fit, alpha, adjust)
    wording = data.first.description.design.wording
    resampling = "permutations" if wording is None else wording.resampling
    sentences.append(f"Tests of equal networks used {n_perm:,} {resampling}.")
    sentences.append(_describe_software(fit))
    return " ".join(sentences)


def _describe_observations(data: NetworkData) -> str:
    description = data.description
    if description.n_rows is None and data.covariates is not None:
        text = f"{description.nobs:,} degrees of freedom"  # older files do not count the rows
    else:
        text = f"{description.rows_used:,} observations"
    design = description.design
    if design.n_units is not None:
        text += f" in {design.n_units:,} {design.unit_name}"
    counts = description.missing_counts
    if counts is None or description.n_rows is None or counts.n_rows == description.n_rows:
        return text
    n_dropped = counts.n_rows - description.n_rows
    # A design can leave out rows for other reasons, such as a lag.
    reason = " for missing values" if design.wording is None else ""
    return f"{text}, after leaving out {n_dropped:,} of {counts.n_rows:,}{reason}"


def _describe_correlations(groups: list[NetworkData]) -> list[str]:
    first = groups[0]
    adjusted = "" if first.covariates is None else f", adjusted for {first.covariates}"
    sentences = [f"The analysis used {_name_matrix(first)}{adjusted}."]
    for missing, treatment in _TREATMENTS_OF_MISSING_VALUES.items():
        if any(group.description.missing == missing for group in groups):
            sentences.append(f"Missing values were handled by {treatment}.")
    if first.description.design.wording is not None:
        sentences.append(first.description.design.wording.sentence)
    return sentences


def _name_matrix(data: NetworkData) -> str:
    n_ordinal = len(data.description.ordinal)
    if not data.standardize:
        return "covariances"
    if n_ordinal == len(data.nodes):
        return "polychoric correlations"
    if n_ordinal > 0:
        return f"polychoric, polyserial and Pearson correlations ({n_ordinal} ordinal)"
    if data.description.correlation == "spearman":
        return "Spearman correlations"
    return "Pearson correlations"


def _describe_procedure(fit: Fit, alpha: float, adjust: str | None) -> list[str]:
    if adjust is None:
        adjusted = "not adjusted for multiplicity"
    else:
        adjusted = "adjusted by " + _ADJUSTMENTS.get(adjust, f"the method {adjust!r}")
    standard_errors = _STANDARD_ERRORS[fit.method.cov_type]
    return [
        _describe_selection(fit),
        fit.method.describe().sentence,
        f"We report {100 * (1 - alpha):g}% intervals with {standard_errors}, for "
        f"{fit.traits.estimand.name}.",
        f"P-values of edges, and of centralities, were {adjusted}.",
    ]


def _describe_selection(fit: Fit) -> str:
    settings = fit.settings
    lam = fit.selected.lam
    penalty = "a matrix of penalties" if np.ndim(lam) > 0 else f"λ = {lam:.3g}"
    details = [penalty + _LAM_RULES[settings.lam_rule].format(gamma=settings.ebic_gamma)]
    if settings.l1_ratio < 1:
        details.append(f"lasso share {settings.l1_ratio:g}")
    if not settings.penalize_diagonal:
        details.append("diagonal not penalised")
    if fit.method.has_correlated_noise:
        details.append("correlated noise")
    elif fit.method.adds_noise:
        details.append(f"noise σ = {fit.method.sigma:.3g}")
    if settings.omega is not None:
        details.append("noise supplied by us")

    selector = "graphical lasso" if settings.l1_ratio == 1 else "graphical elastic net"
    if fit.method.adds_noise:
        selector = f"randomized {selector}"
    count = f"{fit.selected.n_edges:,} of {comb(fit.support.n_nodes, 2):,}"
    return f"The {selector} ({'; '.join(details)}) selected {count} possible edges."


def _describe_software(fit: Fit) -> str:
    if not fit.method.needs_seed:
        return f"We used selgraph {fit.version}."
    return f"We used selgraph {fit.version}, with seed {fit.settings.seed}."
