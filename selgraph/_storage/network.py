"""The saved fields of one network.

They are listed by name here, so that renaming one in the code cannot change the format.
"""

from collections.abc import Iterable
from typing import Any, get_args

import numpy as np

from selgraph._common import checks
from selgraph._common.notes import Note, Severity
from selgraph._data.incomplete_rows import MissingCounts
from selgraph._data.network_data import DataDescription, NetworkData
from selgraph._gaussian.covariance import Covariance, EstimateCovariance
from selgraph._gaussian.product_covariance import ProductCovariance
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import (
    EdgeTruncation,
    Polyhedron,
    PrecisionEstimate,
    SelectionGaps,
)
from selgraph._inference.saturated.covariance import SaturatedCovariance
from selgraph._inference.saturated.influence import StoredInfluence
from selgraph._inference.saturated.stretched import StretchedCovariance
from selgraph._methods.fit import Fit
from selgraph._methods.method import Method
from selgraph._methods.options import choose_method
from selgraph._samples.designs.design import DesignDescription, DesignWording
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenalizedSolution
from selgraph._storage.archive import Fields, require_shape
from selgraph._storage.migrations import migrate_network

_SETTINGS = (
    "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega", "ebic_gamma",
)  # fmt: skip
_WORDING = ("label", "sentence", "explanation", "reference", "resampling")


def write_fields(data: NetworkData, fit: Fit) -> Fields:
    settings = {name: getattr(fit.settings, name) for name in _SETTINGS}
    return settings | _write_data(data) | _write_fit(fit) | _write_estimate(fit.estimate)


def read_fields(fields: Fields) -> tuple[NetworkData, Fit]:
    fields = migrate_network(fields)
    return _read_data(fields), _read_fit(fields)


def _write_data(data: NetworkData) -> Fields:
    description = data.description
    counts = description.missing_counts
    gaps = None
    if counts is not None:
        gaps = [counts.n_rows, counts.incomplete_rows, counts.missing_values]
    return {
        "nodes": data.nodes,
        "communities": data.communities,
        "sample_cov": data.sample.cov,
        "nobs": description.nobs,
        "nobs_effective": data.sample.nobs,
        "n_rows": description.n_rows,
        "correlation": description.correlation,
        "ordinal": description.ordinal,
        "missing": description.missing,
        "gaps": gaps,
        "design": _write_design(description.design),
        "scales": data.scales,
        "standardize": data.standardize,
        "covariates": data.covariates,
        "data_notes": write_notes(data.notes),
    }


def _read_data(fields: Fields) -> NetworkData:
    n_nodes = len(fields["nodes"])
    if fields["communities"] is not None:
        require_shape(fields, "communities", n_nodes)
    counts = None
    if fields["gaps"] is not None:
        n_rows, incomplete_rows, missing_values = fields["gaps"]
        counts = MissingCounts(
            n_rows=n_rows, incomplete_rows=incomplete_rows, missing_values=missing_values
        )
    description = DataDescription(
        nobs=int(fields["nobs"]),
        n_rows=fields["n_rows"],
        correlation=fields["correlation"],
        ordinal=tuple(fields["ordinal"]),
        missing=fields["missing"],
        missing_counts=counts,
        design=_read_design(fields["design"]),
    )
    cov = require_shape(fields, "sample_cov", n_nodes, n_nodes)
    return NetworkData(
        nodes=fields["nodes"],
        communities=fields["communities"],
        sample=Sample(cov, int(fields["nobs_effective"])),
        description=description,
        scales=require_shape(fields, "scales", n_nodes),
        standardize=fields["standardize"],
        covariates=fields["covariates"],
        reader_notes=[],
        check_notes=read_notes(fields["data_notes"]),
    )


def _write_fit(fit: Fit) -> Fields:
    return {
        "selected_precision": fit.selected.precision,
        "selected_from": fit.selected.target,
        "selected_lam": fit.selected.lam,
        "selected_omega": fit.selected.omega,
        "kkt_residual": fit.selected.kkt_residual,
        "refit": fit.refit,
        "refit_from": fit.refit_input,
        "refit_nobs": fit.refit_nobs,
        "refit_design": _write_design(fit.refit_design),
        "kurtosis": fit.excess_kurtosis,
        "fit_notes": write_notes(fit.notes),
        "group": fit.group,
        "fitted_by": fit.version,
        "plain_centralities": fit.has_plain_centralities,
    }


def _read_fit(fields: Fields) -> Fit:
    n_nodes = len(fields["nodes"])
    selected = PenalizedSolution(
        precision=require_shape(fields, "selected_precision", n_nodes, n_nodes),
        target=require_shape(fields, "selected_from", n_nodes, n_nodes),
        lam=fields["selected_lam"],
        omega=fields["selected_omega"],
        kkt_residual=fields["kkt_residual"],
    )
    method = choose_method({name: fields[name] for name in _SETTINGS}, n_nodes)
    return Fit(
        method=method,
        selected=selected,
        estimate=_read_estimate(fields, method, n_nodes),
        refit=require_shape(fields, "refit", n_nodes, n_nodes),
        refit_input=require_shape(fields, "refit_from", n_nodes, n_nodes),
        refit_nobs=int(fields["refit_nobs"]),
        refit_design=_read_design(fields["refit_design"]),
        excess_kurtosis=fields["kurtosis"],
        notes=tuple(read_notes(fields["fit_notes"])),
        group=fields["group"],
        version=str(fields["fitted_by"]),
        has_plain_centralities=checks.flag("plain_centralities", fields["plain_centralities"]),
    )


def _write_estimate(estimate: PrecisionEstimate) -> Fields:
    support = estimate.support
    polyhedron = estimate.polyhedron
    truncation = estimate.truncation
    gaps = estimate.gaps
    return {
        "support": np.column_stack([support.rows, support.cols]).astype(float),
        "params": estimate.params,
        **_write_cov(estimate.cov),
        "slack": None if polyhedron is None else polyhedron.slack,
        "response": None if polyhedron is None else polyhedron.response,
        "refit_pcor": None if truncation is None else truncation.refit_pcor,
        "inflation": None if truncation is None else truncation.inflation,
        "margin_scores": None if truncation is None else truncation.scores,
        "margin_shifts": None if truncation is None else truncation.shifts,
        "overshoot": None if truncation is None else truncation.overshoot,
        "gap_near": None if gaps is None else gaps.near,
        "gap_far": None if gaps is None else gaps.far,
        "deflation": estimate.deflation,
    }


def _write_cov(cov: EstimateCovariance) -> Fields:
    """The covariance of all pairs is kept in its factors, which are far smaller."""
    if isinstance(cov, SaturatedCovariance):
        return {"cov_gaussian": cov.gaussian, "cov_influence": cov.influence.compress()}
    if isinstance(cov, StretchedCovariance):
        return {
            "cov_working": cov.working.terms,
            "cov_influence": StoredInfluence(cov.factor).compress(),
            "cov_stretch": cov.slopes,
        }
    return {"params_cov": cov.matrix()}


def _read_estimate(fields: Fields, method: Method, n_nodes: int) -> PrecisionEstimate:
    """Read each part that the file has, or that its method needs: without it, tests are wrong."""
    support = _read_support(fields, n_nodes)
    n_params = len(support)
    polyhedron = None
    if fields.get("slack") is not None or not method.traits.is_jointly_normal:
        polyhedron = Polyhedron(
            slack=require_shape(fields, "slack", n_params),
            response=require_shape(fields, "response", n_params, n_params),
        )
    truncation = None
    if fields.get("refit_pcor") is not None or method.needs_truncation:
        truncation = EdgeTruncation(
            refit_pcor=require_shape(fields, "refit_pcor", n_params),
            inflation=require_shape(fields, "inflation", n_params),
            scores=require_shape(fields, "margin_scores", n_params),
            shifts=require_shape(fields, "margin_shifts", 3, n_params),
            overshoot=require_shape(fields, "overshoot", n_params),
        )
    gaps = None
    if method.traits.estimates_all_pairs:
        gaps = SelectionGaps(
            near=require_shape(fields, "gap_near", n_params),
            far=require_shape(fields, "gap_far", n_params),
        )
    return PrecisionEstimate(
        support=support,
        params=require_shape(fields, "params", n_params),
        cov=_read_cov(fields, support),
        polyhedron=polyhedron,
        truncation=truncation,
        gaps=gaps,
        deflation=checks.number("deflation", fields["deflation"], 0),
    )


def _read_cov(fields: Fields, support: Support) -> EstimateCovariance:
    n_params = len(support)
    if "cov_influence" not in fields:
        return Covariance(require_shape(fields, "params_cov", n_params, n_params))
    n_nodes = support.n_nodes
    if n_params != n_nodes * (n_nodes + 1) // 2:
        raise ValueError("the support lacks some pairs")
    factor = require_shape(fields, "cov_influence", n_params, np.shape(fields["cov_influence"])[-1])
    if "cov_working" in fields:
        n_terms = np.shape(fields["cov_working"])[-1]
        terms = require_shape(fields, "cov_working", n_nodes, n_nodes, n_terms)
        return StretchedCovariance(
            support=support,
            working=ProductCovariance(np.ascontiguousarray(terms)),
            factor=np.ascontiguousarray(factor),
            slopes=require_shape(fields, "cov_stretch", 3, n_params),
        )
    return SaturatedCovariance(
        support=support,
        gaussian=require_shape(fields, "cov_gaussian", n_nodes, n_nodes),
        influence=StoredInfluence(np.ascontiguousarray(factor)),
    )


def _read_support(fields: Fields, n_nodes: int) -> Support:
    """The saved entries must be in the order of the parameters, and include the diagonal."""
    entries = require_shape(fields, "support", len(fields["params"]), 2)
    rows, cols = np.array(entries, dtype=np.intp).T
    is_in_support = np.eye(n_nodes, dtype=bool)
    is_in_support[rows, cols] = True
    support = Support.of(is_in_support)
    if not np.array_equal(np.column_stack([support.rows, support.cols]), entries):
        raise ValueError("the support is not that of a graph")
    return support


def _write_design(design: DesignDescription) -> dict[str, Any]:
    wording = None
    if design.wording is not None:
        wording = {name: getattr(design.wording, name) for name in _WORDING}
    return {
        "name": design.name,
        "unit_name": design.unit_name,
        "n_units": design.n_units,
        "wording": wording,
    }


def _read_design(saved: dict[str, Any]) -> DesignDescription:
    n_units = None if saved["n_units"] is None else checks.count("n_units", saved["n_units"], 1)
    wording = None
    if saved["wording"] is not None:
        wording = DesignWording(**{name: str(saved["wording"][name]) for name in _WORDING})
    return DesignDescription(
        name=str(saved["name"]), unit_name=str(saved["unit_name"]), n_units=n_units, wording=wording
    )


def write_notes(notes: Iterable[Note]) -> list[dict[str, str]]:
    return [{"text": str(note), "code": note.code, "severity": note.severity} for note in notes]


def read_notes(saved: list[dict[str, str]]) -> list[Note]:
    notes = []
    for note in saved:
        severity = checks.choice("severity", note["severity"], get_args(Severity))
        notes.append(Note(note["text"], str(note["code"]), severity))
    return notes
