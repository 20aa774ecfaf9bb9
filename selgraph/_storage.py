"""The saved format: a zip of `record.json` and .npy arrays, with no pickle and no raw rows.

Fields are listed by name here, so that renaming one in the code cannot change the format.
"""

import io
import json
import os
import secrets
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np

from selgraph._data.design import Gaps
from selgraph._data.prepare import Origin, Prepared
from selgraph._errors import InputError
from selgraph._gaussian.sample import Sample
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import Estimate, Margins, Polyhedron
from selgraph._inference.fit import Fit
from selgraph._memory import require_memory
from selgraph._selection.select import Selected
from selgraph._settings import Settings
from selgraph._types import FilePath, Floats
from selgraph._version import __version__

FORMAT_VERSION = 3
_FORMAT_NAME, _RECORD = "selgraph results", "record.json"
_SETTINGS = (
    "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega",
)  # fmt: skip
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, TokenError, EOFError, OSError,
    LookupError, ValueError, TypeError, RuntimeError, SyntaxError,
)  # fmt: skip


@contextmanager
def replacing(path: FilePath) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is not an ordinary file.")
    draft = target.with_name(f".selgraph-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write(file: IO[bytes], data: Prepared, fit: Fit) -> None:
    polyhedron, margins = fit.estimate.polyhedron, fit.estimate.margins
    origin, gaps = data.origin, data.origin.gaps
    fields = {
        "format": _FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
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
        "params": fit.estimate.params,
        "params_cov": fit.estimate.cov,
        "slack": polyhedron and polyhedron.slack,
        "response": polyhedron and polyhedron.response,
        "refit_pcor": margins and margins.refit_pcor,
        "inflation": margins and margins.inflation,
        "margin_scores": margins and margins.scores,
        "margin_shifts": margins and margins.shifts,
    }
    arrays = {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}
    record = {name: value for name, value in fields.items() if name not in arrays}
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_RECORD), json.dumps(record, indent=1))
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read(file: IO[bytes], name: str) -> tuple[Prepared, Fit]:
    damaged = f"{name} is damaged, or is not a file of selgraph results"
    try:
        archive = zipfile.ZipFile(file)
        fields = json.loads(archive.read(_RECORD))
        if fields["format"] != _FORMAT_NAME:
            raise ValueError("another format")
        is_newer = fields["format_version"] > FORMAT_VERSION
    except _DAMAGE as error:
        raise InputError(f"{damaged} ({error}).") from None
    if is_newer:
        raise InputError(
            f"{name} has format version {fields['format_version']}, from a newer selgraph; this "
            f"one ({__version__}) reads up to version {FORMAT_VERSION}. Upgrade selgraph."
        )
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    size = sum(member.file_size for member in members)
    require_memory(2 * size / 8, f"Reading {name}", "Free some memory, if the file is sound.")
    try:
        arrays = {member.filename[:-4]: _array(archive.read(member)) for member in members}
        return _assemble(_migrated(fields) | arrays)
    except _DAMAGE as error:
        raise InputError(f"{damaged} ({error}).") from None


def _array(content: bytes) -> Floats:
    """Sized by the bytes that passed the zip's checksum, whatever the header claims."""
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind != "f":
        raise ValueError("an array does not hold numbers")
    values = np.frombuffer(content, dtype, offset=stream.tell()).astype(float)
    if not np.isfinite(values).all():
        raise ValueError("an array is not finite")
    return values.reshape(shape, order="F" if by_column else "C")


def _migrated(fields: dict[str, Any]) -> dict[str, Any]:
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


def _assemble(fields: dict[str, Any]) -> tuple[Prepared, Fit]:
    def shaped(name: str, *shape: int) -> Floats:
        if np.shape(fields[name]) != shape:
            raise ValueError(f"{name} has the wrong shape")
        return fields[name]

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
    return data, Fit(
        settings,
        selected,
        shaped("refit_from", p, p),
        int(fields["refit_nobs"]),
        shaped("refit", p, p),
        fields["kurtosis"],
        Estimate(support, shaped("params", k), shaped("params_cov", k, k), polyhedron, margins),
        tuple(fields["fit_notes"]),
        fields["refit_clusters"],
    )
