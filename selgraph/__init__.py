"""Confidence intervals and tests that stay valid after the graphical lasso has chosen a network."""

from typing import TYPE_CHECKING

from selgraph import datasets, simulate
from selgraph import typing as typing
from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.loading import load
from selgraph._api.model import SelectiveGraphModel
from selgraph._api.results import SelectiveGraphResults
from selgraph._api.selection import Selection
from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._common.notes import Note
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.matrix import read_matrix
from selgraph._files.table import read_table
from selgraph._report.rendering import FitSummary
from selgraph._version import __version__

if TYPE_CHECKING:
    from selgraph._report.contrasts import Contrasts, JointTest

__all__ = [
    "Contrasts",
    "FitError",
    "FitSummary",
    "InputError",
    "JointTest",
    "Note",
    "Selection",
    "SelectiveGraphModel",
    "SelectiveGraphResults",
    "SelectiveGroupModel",
    "SelectiveGroupResults",
    "SelgraphWarning",
    "__version__",
    "datasets",
    "load",
    "read_freesurfer",
    "read_matrix",
    "read_table",
    "simulate",
]


def __getattr__(name: str) -> type:
    """Import the classes of tests on first use, since they load all of scipy.stats."""
    if name in ("Contrasts", "JointTest"):
        from selgraph._report import contrasts

        return getattr(contrasts, name)
    raise AttributeError(f"module 'selgraph' has no attribute {name!r}")
