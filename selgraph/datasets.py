"""Example data: a simulated cortex that needs no download, and the real AOMIC sample."""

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
from selgraph._common.types import FilePath, Floats
from selgraph._data.cortex import LOBES, Dataset, lobes_of
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.table import read_table

__all__ = ["Dataset", "load_aomic", "simulate_cortex"]

# The simulated cortex. Its population and its subjects have random streams of their own.
_POPULATION_SEED = 0
_POPULATION_STREAM = 0
_SUBJECT_STREAM = 1
_EDGE_CHANCE_WITHIN_LOBE = 0.35
_EDGE_CHANCE_BETWEEN_LOBES = 0.03
_DIAGONAL_MARGIN = 0.5
_YOUNGEST_AGE = 18
_OLDEST_AGE = 40
_NOISE_SCALE = 0.25  # mm
_THINNING_PER_YEAR = 0.003  # mm

_AOMIC_URL = (
    "https://raw.githubusercontent.com/OpenNeuroDatasets/ds002790/"
    "81c3294a906d03d41952a06df94c83746c2d7509/"
)
_LEFT_THICKNESS = "derivatives/fs_stats/data-cortical_type-aparc_measure-thickness_hemi-lh.tsv"
_RIGHT_THICKNESS = "derivatives/fs_stats/data-cortical_type-aparc_measure-thickness_hemi-rh.tsv"
_PARTICIPANTS = "participants.tsv"
_SHA256_OF_FILE = {
    _LEFT_THICKNESS: "dc19164a0e7ef2c57bfd8c1626d2728bf532adf0d694a0ce1433f07dcb675ccd",
    _RIGHT_THICKNESS: "216c379f3a10188aaa1f3ef3c50284ec4b4e646f36d045e34ef76a7eb8cc9767",
    _PARTICIPANTS: "a4119dbbac13f0470c12a539a952c6ee40844518cd5936aec92ef43ac8ebc0ef",
}
_AOMIC_CREDIT = (
    "Cortical thickness (mm) of healthy adults from AOMIC-PIOP2, by Snoek, van der Miesen, "
    "van der Leij, Beemsterboer, Eigenhuis and Scholte. "
    "CC0; doi:10.18112/openneuro.ds002790.v2.0.0."
)
_DOWNLOAD_TIMEOUT_SECONDS = 30


def simulate_cortex(nobs: int = 226, seed: int | None = 0) -> Dataset:
    """Simulate the cortical thickness of the 68 Desikan-Killiany regions.

    Only the regions' names are real. In the true graph, each region is joined to its mirror image,
    to some regions of its lobe, and to a few others. Every region thins slightly with age, and sex
    has no effect.

    Parameters
    ----------
    nobs : int, default 226
        The number of subjects. The default is that of `load_aomic`.
    seed : int or None, default 0
        Fixes the subjects. None draws new ones on each call. The true graph is always the same.

    Returns
    -------
    Dataset
        `data` has the thickness in mm, with a row for each subject and a column for each region,
        such as `precentral_L`. `lobes` has each region's lobe. `covariates` has the columns `age`
        (18 to 40 years) and `sex` ("F" or "M").

    Examples
    --------
    >>> from selgraph import datasets
    >>> cortex = datasets.simulate_cortex(nobs=100)
    >>> cortex.data.shape
    (100, 68)
    >>> cortex.lobes["precentral_L"]
    'frontal'
    >>> cortex.covariates.columns.tolist()
    ['age', 'sex']
    """
    nobs = checks.count("nobs", nobs, 1)
    regions = pd.Index(list(LOBES))
    subjects = pd.Index([f"sim-{number:04d}" for number in range(1, nobs + 1)], name="subject")
    means, cov = _build_cortex_population()

    rng = generator(resolve_seed(seed), Stream.EXAMPLE, _SUBJECT_STREAM)
    age = rng.uniform(_YOUNGEST_AGE, _OLDEST_AGE, nobs).round(1)
    noise = rng.standard_normal((nobs, len(regions))) @ np.linalg.cholesky(cov).T
    sex = rng.choice(["F", "M"], nobs)

    mean_age = (_YOUNGEST_AGE + _OLDEST_AGE) / 2
    thinning = _THINNING_PER_YEAR * (age[:, None] - mean_age)
    thickness = means + _NOISE_SCALE * noise - thinning
    return Dataset(
        data=pd.DataFrame(thickness.round(3), index=subjects, columns=regions),
        lobes=lobes_of(regions),
        covariates=pd.DataFrame({"age": age, "sex": sex}, index=subjects),
        description=(
            "Simulated cortical thickness (mm). No real subject or brain is behind these numbers."
        ),
    )


def load_aomic(folder: FilePath | None = None, *, url: str = _AOMIC_URL) -> Dataset:
    """Load the real cortical thickness of 226 healthy adults, from the AOMIC-PIOP2 study.

    Three files are read: a table of thickness for each hemisphere, and `participants.tsv`. Their
    checksums are verified, wherever they come from. If you publish with these data, credit the
    authors named in `description`.

    Parameters
    ----------
    folder : str or path, optional
        The folder that holds the files, side by side or as the study's repository lays them out.
        By default, the one in the environment variable SELGRAPH_AOMIC. With neither, the files are
        downloaded once into the user's cache, which needs the package pooch.
    url : str, optional
        The root of the repository to download from. By default, OpenNeuro's copy on GitHub.

    Returns
    -------
    Dataset
        `data` has the thickness in mm, with a row for each subject and a column for each of the 68
        Desikan-Killiany regions, such as `precentral_L`. `lobes` has each region's lobe.
        `covariates` has the study's `age`, `sex`, `BMI`, `handedness`, `education_category`,
        `raven_score` (Raven's matrices) and five personality scales (`NEO_N`, `NEO_E`, `NEO_O`,
        `NEO_A`, `NEO_C`). It also has FreeSurfer's `MeanThickness_L`, `MeanThickness_R`,
        `BrainSegVolNotVent` (brain volume without the ventricles) and `eTIV` (intracranial volume).

    Raises
    ------
    InputError
        If the folder lacks a file, or one differs from the published file.
    OSError
        If a download fails.

    Examples
    --------
    >>> from selgraph import datasets
    >>> aomic = datasets.load_aomic()
    >>> aomic.data.shape
    (226, 68)
    >>> aomic.covariates[["age", "sex"]].head(2).to_dict("list")
    {'age': [25.5, 23.25], 'sex': ['M', 'F']}
    """
    if not folder:
        folder = os.environ.get("SELGRAPH_AOMIC")
    if folder:
        paths = {name: _find_in_folder(Path(folder).expanduser(), name) for name in _SHA256_OF_FILE}
    else:
        paths = {name: _download(url, name) for name in _SHA256_OF_FILE}

    brain = read_freesurfer(paths[_LEFT_THICKNESS], paths[_RIGHT_THICKNESS])
    participants = read_table(paths[_PARTICIPANTS]).reindex(brain.data.index)
    return replace(brain, covariates=participants.join(brain.covariates), description=_AOMIC_CREDIT)


def _build_cortex_population() -> tuple[Floats, Floats]:
    """The regions' mean thickness, and the covariance of their noise before it is scaled.

    The left hemisphere comes first, and the right one is its mirror image.
    """
    rng = generator(_POPULATION_SEED, Stream.EXAMPLE, _POPULATION_STREAM)
    n_per_hemisphere = len(LOBES) // 2
    lobes = np.array(list(LOBES.values()))[:n_per_hemisphere]

    is_same_lobe = lobes[:, None] == lobes
    edge_chances = np.where(is_same_lobe, _EDGE_CHANCE_WITHIN_LOBE, _EDGE_CHANCE_BETWEEN_LOBES)
    has_edge = np.triu(rng.random(edge_chances.shape) < edge_chances, k=1)
    edge_weights = rng.uniform(low=0.5, high=1.5, size=has_edge.shape)
    upper_triangle = np.where(has_edge, edge_weights, 0.0)
    within_hemisphere = upper_triangle + upper_triangle.T
    mirror_weights = rng.uniform(low=1, high=2.5, size=n_per_hemisphere)
    to_mirror_image = np.diag(mirror_weights)
    weights = np.block([[within_hemisphere, to_mirror_image], [to_mirror_image, within_hemisphere]])

    # Every partial correlation is positive, and a dominant diagonal keeps the matrix definite.
    precision = np.diag(weights.sum(axis=1) + _DIAGONAL_MARGIN) - weights
    hemisphere_means = rng.uniform(low=2, high=3.2, size=n_per_hemisphere)  # mm
    return np.tile(hemisphere_means, 2), np.linalg.inv(precision)


def _find_in_folder(folder: Path, name: str) -> Path:
    """The verified file, at its path `name` in the repository or directly in the folder."""
    path = folder / name
    if not path.is_file():
        path = folder / path.name
    if not path.is_file():
        raise InputError(
            f"Download {_AOMIC_URL}{name} into the folder {folder}, which has no {path.name}."
        )

    content = path.read_bytes().replace(b"\r\n", b"\n")  # Git may have changed the line ends
    if hashlib.sha256(content).hexdigest() != _SHA256_OF_FILE[name]:
        raise InputError(
            f"Download {path} again, or read your own tables with read_freesurfer. It differs "
            "from the published file."
        )
    return path


def _download(url: str, name: str) -> Path:
    """The verified file in the user's cache. It is downloaded only if it is not there yet."""
    pooch = import_optional("pooch", "data")
    source = f"{url.rstrip('/')}/{name}"
    cache_folder = pooch.os_cache("selgraph")
    try:
        path = pooch.retrieve(
            source,
            known_hash=_SHA256_OF_FILE[name],
            fname=Path(name).name,
            path=cache_folder,
            downloader=pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_SECONDS),
        )
    except (OSError, ValueError) as error:
        raise OSError(
            "Save the files yourself and pass their folder, or use simulate_cortex(), which "
            f"needs no internet. Could not download {source} ({error})."
        ) from None
    return Path(path)
