"""The saved fields of one network.

They are listed by name here, so that renaming one in the code cannot change the format.
"""

from functools import partial

from selgraph._data.network_data import Origin, Prepared
from selgraph._data.node_table import Gaps
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import Estimate, Margins, Polyhedron
from selgraph._methods.fit import Fit
from selgraph._samples.sample import Sample
from selgraph._selection.select import Selected
from selgraph._settings import Settings
from selgraph._storage import archive
from selgraph._storage.archive import Fields

_SETTINGS = (
    "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega",
)  # fmt: skip


def fields_of(data: Prepared, fit: Fit) -> Fields:
    polyhedron, margins = fit.estimate.polyhedron, fit.estimate.margins
    origin, gaps = data.origin, data.origin.gaps
    return {
        **{name: getattr(fit.settings, name) for name in _SETTINGS},
        "nodes": data.nodes,
        "communities": data.communities,
        "sample_cov": data.sample.cov,
        "nobs": origin.nobs,
        "nobs_effective": data.sample.nobs,
        "correlation": origin.correlation,
        "ordinal": origin.ordinal,
        "missing": origin.missing,
        "gaps": gaps and [gaps.n_rows, gaps.incomplete_rows, gaps.missing_values],
        "n_clusters": origin.n_clusters,
        "n_rows": origin.n_rows,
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
        "refit_pcor": margins and margins.refit_pcor,
        "inflation": margins and margins.inflation,
        "margin_scores": margins and margins.scores,
        "margin_shifts": margins and margins.shifts,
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


def assemble(fields: Fields) -> tuple[Prepared, Fit]:
    fields = _migrated(fields)
    shaped = partial(archive.shaped, fields)
    p = len(fields["nodes"])
    if fields["communities"] is not None:
        shaped("communities", p)
    data = Prepared(
        fields["nodes"],
        fields["communities"],
        Sample(shaped("sample_cov", p, p), int(fields["nobs_effective"])),
        Origin(
            int(fields["nobs"]),
            fields["correlation"],
            tuple(fields["ordinal"]),
            fields["missing"],
            fields["gaps"] and Gaps(*fields["gaps"]),
            fields["n_clusters"],
            fields.get("n_rows"),
        ),
        shaped("scales", p),
        fields["standardize"],
        fields["covariates"],
        list(fields["data_notes"]),
    )
    selected = Selected(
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
    # Version 2 added the margins, for the settings that version 1 did not have.
    settings, margins = Settings.checked(p, **{name: fields[name] for name in _SETTINGS}), None
    if settings.has_margins:
        margins = Margins(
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
        Estimate(support, shaped("params", k), params_cov, polyhedron, margins),
        tuple(fields["fit_notes"]),
        fields["refit_clusters"],
        fields.get("group"),  # since version 4
        str(fields.get("fitted_by", fields["written_by"])),
    )
