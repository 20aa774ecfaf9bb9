"""Confidence intervals and tests that stay valid after the graphical lasso has chosen a network."""

from selgraph import datasets, simulate
from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.loading import load
from selgraph._api.model import SelectiveGraphModel
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.matrix import read_matrix
from selgraph._files.table import read_table
from selgraph._version import __version__

__all__ = [
    "FitError",
    "InputError",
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
