"""Brings the fields of an older file up to the present format, one version at a time."""

from typing import Any

import numpy as np

from selgraph._storage.archive import Fields


def migrate_network(fields: Fields) -> Fields:
    """Return the fields of one network, or of one group, as the present version writes them."""
    # Versions 2 and 4 only added fields for kinds of fit that did not exist before.
    steps = {
        3: _to_version_3,
        5: _to_version_5,
        6: _to_version_6,
        7: _to_version_7,
        8: _to_version_8,
        9: _to_version_9,
    }
    for version, step in steps.items():
        if fields["format_version"] < version:
            fields = step(fields)
    return fields


def migrate_comparison(fields: Fields) -> Fields:
    """Do the same for the fields that belong to no single group. They date from version 4."""
    if fields["format_version"] >= 5:
        return fields
    return fields | {"group_notes": _add_codes(fields["group_notes"])}


def _to_version_3(fields: Fields) -> Fields:
    """All earlier fits were of Pearson correlations of complete, independent rows."""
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


def _to_version_5(fields: Fields) -> Fields:
    """Earlier fits estimated just the selected entries, and knew clusters as the only design."""
    # Version 4 brought these, but not every file of that version has them.
    fields = {"n_rows": None, "group": None, "fitted_by": fields["written_by"]} | fields
    return fields | {
        "support": np.argwhere(np.triu(fields["selected_precision"])).astype(float),
        "design": _describe_clusters(fields["n_clusters"]),
        "refit_design": _describe_clusters(_count_refit_clusters(fields)),
        "data_notes": _add_codes(fields["data_notes"]),
        "fit_notes": _add_codes(fields["fit_notes"]),
    }


def _to_version_6(fields: Fields) -> Fields:
    """EBIC had one value of γ, and no estimate was deflated."""
    return fields | {"ebic_gamma": 0.5, "deflation": 1.0}


def _to_version_7(fields: Fields) -> Fields:
    """No design had words of its own."""
    return fields | {name: fields[name] | {"wording": None} for name in ("design", "refit_design")}


def _to_version_8(fields: Fields) -> Fields:
    """Every estimate had its whole adjustment, even if that took it past ±1."""
    return fields | {"overshoot": np.zeros(len(fields["params"]))}


def _to_version_9(fields: Fields) -> Fields:
    """Strengths and R² had their plain estimates, and a strength's interval used no floors."""
    return fields | {"plain_centralities": True}


def _count_refit_clusters(fields: Fields) -> int | None:
    """The first files of version 3 lack this count, which follows from the settings."""
    if "refit_clusters" in fields:
        return fields["refit_clusters"]
    n_clusters = fields["n_clusters"]
    if n_clusters is None or fields["method"] != "split":
        return n_clusters
    return n_clusters - round(fields["split"] * n_clusters)


def _describe_clusters(n_clusters: int | None) -> dict[str, Any]:
    if n_clusters is None:
        return {"name": "independent", "unit_name": "rows", "n_units": None}
    return {"name": "clustered", "unit_name": "clusters", "n_units": n_clusters}


def _add_codes(texts: list[str]) -> list[dict[str, str]]:
    """Notes had no codes. They count as warnings, since nothing tells which were harmless."""
    return [{"text": text, "code": "saved-note", "severity": "warning"} for text in texts]
