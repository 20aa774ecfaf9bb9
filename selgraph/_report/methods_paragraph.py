"""A methods paragraph, for authors to adapt."""

from collections.abc import Iterator

import numpy as np

from selgraph._data.group_data import GroupData
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit

CITATION = (
    "Guglielmini, Claeskens and Panigrahi (2025). Selective Inference in Graphical Models via "
    "Maximum Likelihood. arXiv:2503.24311."
)
_PAPER = "Guglielmini, Claeskens and Panigrahi (2025)"
_CORRELATIONS = {"pearson": "Pearson correlations", "spearman": "Spearman correlations"}
_GAPS = {"pairwise": "pairwise deletion", "fiml": "full-information maximum likelihood"}
_VARIANCES = {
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


def describe_network(data: NetworkData, fit: Fit, alpha: float, adjust: str | None) -> str:
    opening = f"We estimated a Gaussian graphical model of {len(data.nodes)} variables"
    group = [] if fit.group is None else ["The graph was selected on all groups together."]
    sentences = [f"{opening} from {_rows(data)}.", *_treatment([data]), *group]
    return " ".join([*sentences, *_procedure(fit, alpha, adjust)])


def describe_comparison(
    data: GroupData, fit: Fit, alpha: float, adjust: str | None, n_perm: int
) -> str:
    sizes = "; ".join(f"{label}: {_rows(own)}" for label, own in data.data.items())
    opening = f"We compared Gaussian graphical models of {len(data.first.nodes)} variables"
    sentences = [f"{opening} between {len(data.data)} groups ({sizes})."]
    if data.n_paired is not None:
        sentences.append(f"{data.n_paired} persons were in more than one group, and were paired.")
    sentences += _treatment(list(data.data.values()))
    sentences.append("One graph was selected on the pooled data, and each group was fitted on it.")
    *procedure, software = _procedure(fit, alpha, adjust)
    tests = f"Tests of equal networks used {n_perm:,} permutations."
    return " ".join([*sentences, *procedure, tests, software])


def _rows(data: NetworkData) -> str:
    description, missing_counts = data.description, data.description.missing_counts
    text = f"{description.rows_used:,} observations"
    if description.n_rows is None and data.covariates is not None:
        text = f"{description.nobs:,} degrees of freedom"
    if description.n_clusters is not None:
        text += f" in {description.n_clusters:,} clusters"
    if (
        missing_counts is not None
        and (dropped := missing_counts.n_rows - description.rows_used)
        and description.n_rows
    ):
        text += f", after leaving out {dropped:,} of {missing_counts.n_rows:,} for missing values"
    return text


def _treatment(groups: list[NetworkData]) -> Iterator[str]:
    data, description = groups[0], groups[0].description
    matrix = _CORRELATIONS.get(description.correlation, _CORRELATIONS["pearson"])
    if len(description.ordinal) == len(data.nodes):
        matrix = "polychoric correlations"
    elif description.ordinal:
        matrix = (
            f"polychoric, polyserial and Pearson correlations ({len(description.ordinal)} ordinal)"
        )
    adjusted = "" if data.covariates is None else f", adjusted for {data.covariates}"
    yield f"The analysis used {matrix if data.standardize else 'covariances'}{adjusted}."
    for missing in {own.description.missing for own in groups} & set(_GAPS):
        yield f"Missing values were handled by {_GAPS[missing]}."
    if len(groups) == 1 and not description.is_plain:
        yield f"The effective sample size was {data.sample.nobs:,}."


def _procedure(fit: Fit, alpha: float, adjust: str | None) -> list[str]:
    adjusted = "not adjusted for multiplicity"
    if adjust is not None:
        adjusted = f"adjusted by {_ADJUSTMENTS.get(adjust, f'the method {adjust!r}')}"
    variances = _VARIANCES[str(fit.settings.cov_type)]
    return [
        _selection(fit),
        _inference(fit),
        f"We report {100 * (1 - alpha):g}% intervals with {variances}, for the population's best "
        "fit on the selected graph.",
        f"P-values of edges, and of centralities, were {adjusted}.",
        f"We used selgraph {fit.version}, with seed {fit.settings.seed}.",
    ]


def _selection(fit: Fit) -> str:
    settings, lam, n_nodes = fit.settings, fit.selected.lam, len(fit.refit)
    details = ["a matrix of penalties" if np.ndim(lam) else f"λ = {lam:.3g}"]
    if settings.lam_rule == "ebic":
        details[0] += ", chosen by the extended BIC"
    elif settings.lam_rule == "sparse":
        details[0] += ", at which chance selects about one edge for every two nodes"
    if settings.l1_ratio < 1:
        details.append(f"lasso share {settings.l1_ratio:g}")
    if not settings.penalize_diagonal:
        details.append("diagonal not penalised")
    if settings.is_randomized:
        is_scalar = np.ndim(settings.randomization) == 0
        details.append(f"noise σ = {settings.sigma:.3g}" if is_scalar else "correlated noise")
    if settings.omega is not None:
        details.append("noise supplied by us")
    kind = "randomized " * settings.is_randomized + "graphical "
    kind += "lasso" if settings.l1_ratio == 1 else "elastic net"
    count = f"{len(fit.estimate.support.edges):,} of {n_nodes * (n_nodes - 1) // 2:,}"
    return f"The {kind} ({'; '.join(details)}) selected {count} possible edges."


def _inference(fit: Fit) -> str:
    settings = fit.settings
    if settings.method == "naive":
        return "Inference ignored this selection, so its intervals and tests are not valid."
    variant = "as extended in selgraph" if settings.is_exact else f"offset {settings.offset!r}"
    way = {
        "smle": f"the selective maximum likelihood method of {_PAPER}, {variant}",
        "fission": "data fission",
        "split": f"sample splitting, with {settings.split:.0%} of the data used to select",
        "polyhedral": "conditioning on the selected signs (the polyhedral method)",
    }[settings.method]
    return f"Inference allowed for this selection by {way}."
