"""Example data: a simulated cortex that needs no network, and the real AOMIC sample."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional
from selgraph._common.seeds import Stream, generator, resolve_seed
from selgraph._common.types import FilePath
from selgraph._data.cortex import LOBES, Dataset, lobes_of
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.table import read_table

__all__ = ["Dataset", "load_aomic", "simulate_cortex"]

_AOMIC_URL = (
    "https://raw.githubusercontent.com/OpenNeuroDatasets/ds002790/"
    "81c3294a906d03d41952a06df94c83746c2d7509/"
)
_THICKNESS = "derivatives/fs_stats/data-cortical_type-aparc_measure-thickness_hemi-{}.tsv"
_AOMIC_FILES = {
    _THICKNESS.format("lh"): "dc19164a0e7ef2c57bfd8c1626d2728bf532adf0d694a0ce1433f07dcb675ccd",
    _THICKNESS.format("rh"): "216c379f3a10188aaa1f3ef3c50284ec4b4e646f36d045e34ef76a7eb8cc9767",
    "participants.tsv": "a4119dbbac13f0470c12a539a952c6ee40844518cd5936aec92ef43ac8ebc0ef",
}
_AOMIC_CREDIT = (
    "Cortical thickness (mm) of healthy adults from AOMIC-PIOP2, by Snoek, van der Miesen, "
    "van der Leij, Beemsterboer, Eigenhuis and Scholte. "
    "CC0; doi:10.18112/openneuro.ds002790.v2.0.0."
)


def simulate_cortex(nobs: int = 226, seed: int | None = 0) -> Dataset:
    """Simulated thickness of the 68 Desikan-Killiany regions, with simulated `age` and `sex`.

    Only the names are real. In the true graph, which `seed` does not change, each region is
    joined to its mirror image, to some regions of its lobe, and to a few others.
    """
    nobs, regions = checks.count("nobs", nobs, 1), pd.Index(list(LOBES))
    lobe, half = np.array(list(LOBES.values())), len(regions) // 2
    graph = generator(0, Stream.EXAMPLE, 0)
    chance = np.where(lobe[:half, None] == lobe[:half], 0.35, 0.03)
    within = np.triu(graph.random(chance.shape) < chance, 1) * graph.uniform(0.5, 1.5, chance.shape)
    across = np.diag(graph.uniform(1, 2.5, half))
    weights = np.block([[within + within.T, across], [across, within + within.T]])
    cov = np.linalg.inv(np.diag(weights.sum(axis=1) + 0.5) - weights)
    means = np.tile(graph.uniform(2, 3.2, half), 2)

    rng = generator(resolve_seed(seed), Stream.EXAMPLE, 1)
    subjects = pd.Index([f"sim-{number:04d}" for number in range(1, nobs + 1)], name="subject")
    age = rng.uniform(18, 40, nobs).round(1)
    noise = rng.standard_normal((nobs, len(regions))) @ np.linalg.cholesky(cov).T
    thickness = means + 0.25 * noise - 0.003 * (age[:, None] - 29)
    return Dataset(
        pd.DataFrame(thickness.round(3), subjects, regions),
        lobes_of(regions),
        pd.DataFrame({"age": age, "sex": rng.choice(["F", "M"], nobs)}, subjects),
        "Simulated cortical thickness (mm). No real subject or brain is behind these numbers.",
    )


def load_aomic(folder: FilePath | None = None, *, url: str = _AOMIC_URL) -> Dataset:
    """Real cortical thickness of 226 adults in 68 regions, with `age`, `sex` and more.

    Reads the three files from `folder`, or from the folder in the environment variable
    SELGRAPH_AOMIC. With neither, it downloads them once from `url` into the user's cache.
    Checksums are verified either way. Credit the authors named in `description`.
    """
    folder = folder or os.environ.get("SELGRAPH_AOMIC")
    lh, rh, participants = (
        _found(Path(folder).expanduser(), name) if folder else _downloaded(url, name)
        for name in _AOMIC_FILES
    )
    brain = read_freesurfer(lh, rh)
    covariates = read_table(participants).reindex(brain.data.index).join(brain.covariates)
    return replace(brain, covariates=covariates, description=_AOMIC_CREDIT)


def _found(folder: Path, name: str) -> Path:
    path = folder / name if (folder / name).is_file() else folder / Path(name).name
    if not path.is_file():
        raise InputError(f"The folder {folder} has no {path.name}. Get it from {_AOMIC_URL}{name}")
    # Git may have changed the line ends on checkout.
    if hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest() != _AOMIC_FILES[name]:
        raise InputError(
            f"{path} differs from the published file. Get it again, or read your own tables "
            "with read_freesurfer."
        )
    return path


def _downloaded(url: str, name: str) -> Path:
    pooch, source = import_optional("pooch", "data"), f"{url.rstrip('/')}/{name}"
    cache = pooch.os_cache("selgraph")
    try:
        downloader = pooch.HTTPDownloader(timeout=30)
        return Path(
            pooch.retrieve(
                source, _AOMIC_FILES[name], Path(name).name, cache, downloader=downloader
            )
        )
    except (OSError, ValueError) as error:
        raise OSError(
            f"Could not download {source} ({error}). Save the files yourself and pass their "
            "folder, or use simulate_cortex(), which needs no network."
        ) from None
