"""The methods of a report, for authors to adapt. A blank line separates their paragraphs."""

from dataclasses import dataclass
from math import comb

import numpy as np

from selgraph._data.group_data import GroupData
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit
from selgraph._report import methods_of_results
from selgraph._report.methods_of_results import Contents
from selgraph._samples.designs.design import DesignWording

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


@dataclass(frozen=True, kw_only=True)
class GroupTests:
    """How groups were compared.

    `nobs` is the effective n of the pooled data that selected, and `has_all_pairs` says whether
    the pairs that were not selected were tested too.
    """

    nobs: int
    n_perm: int
    has_all_pairs: bool


def describe_network(
    data: NetworkData, fit: Fit, alpha: float, adjust: str | None, contents: Contents
) -> str:
    on_data = [
        f"We estimated a Gaussian graphical model of {len(data.nodes)} variables from "
        f"{_describe_observations(data)}.",
        *_describe_correlations([data]),
    ]
    if data.sample.nobs != data.description.rows_used:
        on_data.append(f"The effective sample size was {data.sample.nobs:,}.")
    if fit.group is not None:
        on_data.append(
            f"These are of group {fit.group!r}, and the graph was selected on all groups together."
        )
    selected_alone = fit.group is None and not fit.method.splits_sample
    return _join_paragraphs(
        [*on_data, *_describe_selection(data, fit, data.sample.nobs if selected_alone else None)],
        _describe_inference(data, fit, alpha, contents.weights),
        methods_of_results.describe_measures(fit, contents, adjust, has_groups=False),
        [
            *methods_of_results.describe_adjustment(adjust, has_groups=False),
            *methods_of_results.describe_further_tests(contents),
        ],
        [*contents.checks, _describe_software(fit)],
    )


def describe_comparison(
    data: GroupData,
    fit: Fit,
    alpha: float,
    adjust: str | None,
    contents: Contents,
    tests: GroupTests,
) -> str:
    """`fit` is that of any one group."""
    on_inference = _describe_inference(data.first, fit, alpha, contents.weights)
    if fit.traits.allows_for_selection:
        on_inference.append(
            "A difference between groups in a partial correlation needed no correction for "
            "selection, which saw only the pooled data."
        )
    on_inference.append(
        "Differences in partial correlations were tested on Fisher's z scale, with Welch's degrees "
        "of freedom."
        if contents.weights == "pcor"
        else "Differences in precision entries were tested with Welch's degrees of freedom."
    )
    return _join_paragraphs(
        [*_describe_groups(data, fit), *_describe_selection(data.first, fit, tests.nobs)],
        on_inference,
        _describe_group_tests(data, fit, tests),
        methods_of_results.describe_measures(fit, contents, adjust, has_groups=True),
        [
            *methods_of_results.describe_adjustment(adjust, has_groups=True),
            *methods_of_results.describe_further_tests(contents),
        ],
        [*contents.checks, _describe_software(fit)],
    )


def _join_paragraphs(*paragraphs: list[str]) -> str:
    return "\n\n".join(" ".join(sentences) for sentences in paragraphs if sentences)


def _describe_groups(data: GroupData, fit: Fit) -> list[str]:
    groups = data.by_label
    sizes = "; ".join(f"{label}: {_describe_observations(own)}" for label, own in groups.items())
    sentences = [
        f"We compared Gaussian graphical models of {len(data.first.nodes)} variables between "
        f"{len(groups)} groups ({sizes})."
    ]
    if data.n_paired is not None:
        sentences.append(f"{data.n_paired} persons were in more than one group, and were paired.")
    fitted = "on all pairs of nodes" if fit.traits.estimates_all_pairs else "on that graph"
    return [
        *sentences,
        *_describe_correlations(list(groups.values())),
        "Each group's correlations were estimated on their own.",
        f"One graph was selected on the pooled correlations, and each group was fitted {fitted}.",
    ]


def _describe_group_tests(data: GroupData, fit: Fit, tests: GroupTests) -> list[str]:
    sentences = []
    if fit.selected.n_edges > 0:
        sentences.append(
            "We tested whether the networks are equal in three ways: by the largest difference in "
            "a selected edge, by the sum of the squared differences, and by the difference in "
            "signed strength. That is the sum of the selected edges with the signs that selection "
            "gave them, and not of their absolute values."
        )
    if tests.has_all_pairs:
        sentences.append(
            "The largest difference in any pair of nodes, selected or not, gave one more test."
            if sentences
            else "We tested whether the networks are equal by the largest difference in any pair."
        )
    if not sentences:
        return []
    wording = data.first.description.design.wording
    resampling = DesignWording.resampling if wording is None else wording.resampling
    if resampling == DesignWording.resampling:
        resampling += (
            " of the groups' labels and as many random sign changes, of which the larger p-value "
            "counted"
        )
    sentences += [
        "These tests divided each difference in partial correlations by its standard error, both "
        "to first order around the pooled network.",
        f"They held the graph fixed, and used {tests.n_perm:,} {resampling}.",
    ]
    if data.n_paired:
        sentences.append(
            "The observations of a person who is in several groups stayed together, so labels "
            "were exchanged within that person."
        )
    return [*sentences, "Each test has its own p-value, with no adjustment for the others."]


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
        return "Spearman correlations ρ, transformed to 2 sin(πρ/6)"
    return "Pearson correlations"


def _describe_inference(data: NetworkData, fit: Fit, alpha: float, weights: str) -> list[str]:
    standard_errors = _STANDARD_ERRORS[fit.method.cov_type]
    design = data.description.design
    if design.n_units is not None and design.wording is None:  # other designs speak for themselves
        standard_errors += f" that allow for the {design.unit_name}"
    scale = "partial correlations" if weights == "pcor" else "entries of the precision matrix"
    return [
        fit.method.describe().sentence,
        f"The edge weights are {scale}.",
        f"We report {100 * (1 - alpha):g}% intervals with {standard_errors}, for "
        f"{fit.traits.estimand.name}.",
    ]


def _describe_selection(data: NetworkData, fit: Fit, nobs: int | None) -> list[str]:
    """`nobs` is the effective n of the data that selected, if the results know it."""
    settings = fit.settings
    lam = fit.selected.lam
    details = ["a matrix of penalties" if np.ndim(lam) > 0 else f"λ = {lam:.3g}"]
    if settings.l1_ratio < 1:
        details.append(f"lasso share {settings.l1_ratio:g}")
    details.append("diagonal penalised" if settings.penalize_diagonal else "diagonal not penalised")

    selector = "graphical lasso" if settings.l1_ratio == 1 else "graphical elastic net"
    if fit.method.adds_noise:
        selector = f"randomized {selector}"
    count = f"{fit.selected.n_edges:,} of {comb(fit.support.n_nodes, 2):,}"
    return [
        f"The {selector} ({'; '.join(details)}) selected {count} possible edges.",
        *_describe_noise(fit, "correlation" if data.standardize else "covariance"),
        _describe_choice_of_lam(fit, nobs),
    ]


def _describe_noise(fit: Fit, entry: str) -> list[str]:
    method = fit.method
    if not method.adds_noise:
        return []
    if method.has_correlated_noise:
        noise = f"correlated Gaussian noise of average size σ/√n (σ = {method.sigma:.3g})"
    else:
        noise = f"Gaussian noise with the standard deviation σ/√n (σ = {method.sigma:.3g})"
    sentences = [f"Before the selection, {noise} was added to each {entry}."]
    if fit.settings.omega is not None:
        sentences.append("We supplied that noise ourselves.")
    return sentences


def _describe_choice_of_lam(fit: Fit, nobs: int | None) -> str:
    settings = fit.settings
    if settings.lam_rule == "ebic":
        return (
            "The penalty λ was chosen by the extended Bayesian information criterion (EBIC) with "
            f"γ = {settings.ebic_gamma:g}, from a grid of up to 100 values."
        )
    if settings.lam is not None and settings.lam_rule is None:
        return "We set the penalty ourselves, and the software did not tune it."

    if settings.lam_rule == "sparse":
        variance = "(1 + σ²)" if fit.method.adds_noise else "1"
        formula = f"Φ⁻¹(1 − 1/(2p)) √({variance}/n)"
        rule = "a rule under which chance selects about one edge for every two nodes"
    else:
        formula = "√(2σ log(p)/n)" if fit.method.adds_noise else "√(log(p)/n)"
        rule = "the default rule"
    if settings.l1_ratio < 1:
        formula += f"/{settings.l1_ratio:g}"
    size = "n" if nobs is None else f"n = {nobs:,}"
    return (
        f"The penalty was not tuned, but fixed by {rule}: λ = {formula}, for p = "
        f"{fit.support.n_nodes} nodes and the effective size {size} of the sample that selected."
    )


def _describe_software(fit: Fit) -> str:
    software = f"We used the method {fit.method.name!r} of selgraph {fit.version}"
    if not fit.method.needs_seed:
        return f"{software}."
    return f"{software}, with seed {fit.settings.seed}."
