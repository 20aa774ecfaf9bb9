"""The saved fields of one network.

They are listed by name here, so that renaming one in the code cannot change the format.
"""

from functools import partial

from selgraph._data.network_data import DataDescription, NetworkData
from selgraph._data.node_table import MissingCounts
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import EdgeTruncation, Polyhedron, PrecisionEstimate
from selgraph._methods.fit import Fit
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenalizedSolution
from selgraph._settings import Settings
from selgraph._storage import archive
from selgraph._storage.archive import Fields

_SETTINGS = (
    "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega",
)  # fmt: skip


def fields_of(data: NetworkData, fit: Fit) -> Fields:
    polyhedron, truncation = fit.estimate.polyhedron, fit.estimate.truncation
    description, missing_counts = data.description, data.description.missing_counts
    return {
        **{name: getattr(fit.settings, name) for name in _SETTINGS},
        "nodes": data.nodes,
        "communities": data.communities,
        "sample_cov": data.sample.cov,
        "nobs": description.nobs,
        "nobs_effective": data.sample.nobs,
        "correlation": description.correlation,
        "ordinal": description.ordinal,
        "missing": description.missing,
        "gaps": missing_counts
        and [missing_counts.n_rows, missing_counts.incomplete_rows, missing_counts.missing_values],
        "n_clusters": description.n_clusters,
        "n_rows": description.n_rows,
        "scales": data.scales,
        "standardize": data.standardize,
        "covariates": data.covariates,
        "data_notes": data.notes,
        "selected_precision": fit.selected.precision,
        "selected_from": fit.selected.target,
        "selected_lam": fit.selected.lam,
        "selected_omega": fit.selected.omega,
        "kkt_residual": fit.selected.kkt_residual,
        "refit": fit.refit,
        "refit_from": fit.refit_input,
        "refit_nobs": fit.refit_nobs,
        "kurtosis": fit.kurtosis,
        "fit_notes": fit.notes,
        "refit_clusters": fit.refit_clusters,
        "group": fit.group,
        "fitted_by": fit.version,
        "params": fit.estimate.params,
        "params_cov": fit.estimate.cov.matrix(),
        "slack": polyhedron and polyhedron.slack,
        "response": polyhedron and polyhedron.response,
        "refit_pcor": truncation and truncation.refit_pcor,
        "inflation": truncation and truncation.inflation,
        "margin_scores": truncation and truncation.scores,
        "margin_shifts": truncation and truncation.shifts,
    }


def _migrated(fields: Fields) -> Fields:
    """Before version 3, all fits were of Pearson correlations of complete, independent rows."""
    if fields["format_version"] >= 3:
        return fields
    return fields | {
        "nobs_effective": fields["nobs"],
        "correlation": "pearson",
        "ordinal": [],
        "missing": "drop",
        "gaps": None,
        "n_clusters": None,
        "fit_notes": [],
        "refit_clusters": None,
    }


def assemble(fields: Fields) -> tuple[NetworkData, Fit]:
    fields = _migrated(fields)
    shaped = partial(archive.require_shape, fields)
    p = len(fields["nodes"])
    if fields["communities"] is not None:
        shaped("communities", p)
    data = NetworkData(
        fields["nodes"],
        fields["communities"],
        Sample(shaped("sample_cov", p, p), int(fields["nobs_effective"])),
        DataDescription(
            int(fields["nobs"]),
            fields["correlation"],
            tuple(fields["ordinal"]),
            fields["missing"],
            fields["gaps"] and MissingCounts(*fields["gaps"]),
            fields["n_clusters"],
            fields.get("n_rows"),
        ),
        shaped("scales", p),
        fields["standardize"],
        fields["covariates"],
        list(fields["data_notes"]),
    )
    selected = PenalizedSolution(
        shaped("selected_precision", p, p),
        shaped("selected_from", p, p),
        fields["selected_lam"],
        fields["selected_omega"],
        fields["kkt_residual"],
    )
    support = Support.of(selected.precision)
    k, polyhedron = len(support), None
    if fields["method"] == "polyhedral":
        polyhedron = Polyhedron(shaped("slack", k), shaped("response", k, k))
    # Version 2 added the truncation, for the settings that version 1 did not have.
    settings, truncation = Settings.checked(p, **{name: fields[name] for name in _SETTINGS}), None
    if settings.has_margins:
        truncation = EdgeTruncation(
            shaped("refit_pcor", k),
            shaped("inflation", k),
            shaped("margin_scores", k),
            shaped("margin_shifts", 3, k),
        )
    params_cov = Covariance(shaped("params_cov", k, k))
    return data, Fit(
        settings,
        selected,
        shaped("refit_from", p, p),
        int(fields["refit_nobs"]),
        shaped("refit", p, p),
        fields["kurtosis"],
        PrecisionEstimate(support, shaped("params", k), params_cov, polyhedron, truncation),
        tuple(fields["fit_notes"]),
        fields["refit_clusters"],
        fields.get("group"),  # since version 4
        str(fields.get("fitted_by", fields["written_by"])),
    )
