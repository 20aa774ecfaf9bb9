"""Confidence intervals and tests that stay valid after the graphical lasso has chosen a network.

The graphical lasso tends to keep the edges that chance made look strong, so ordinary intervals on
the same data are misleading. selgraph selects the network and corrects for that selection.

- `SelectiveGraphModel` takes the data of one network. Its `fit` returns `SelectiveGraphResults`,
  with tables of edges and centralities, tests, figures and a report.
- `SelectiveGroupModel` compares the networks of groups or visits, in `SelectiveGroupResults`.
- `TimeSeries`, `Panel` and `Survey` tell either model how the rows were collected.
- `read_table`, `read_matrix` and `read_freesurfer` read data files, and `load` reads saved results.
- `selgraph.simulate` simulates data and plans sample sizes, `selgraph.datasets` has example data,
  and `selgraph.typing` has the types of the arguments.

The intervals are for the weights that you would get by fitting a network with just the selected
edges to the whole population. An edge that was not selected may still exist. The selection uses
random noise, so fix the seed before you look at any result.

Examples
--------
>>> import selgraph as sg
>>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
>>> res = sg.SelectiveGraphModel(data).fit(seed=1)
>>> res.edges()[["node1", "node2", "estimate", "ci_lower", "ci_upper"]].round(2)
  node1 node2  estimate  ci_lower  ci_upper
0    x1    x2      0.25      0.17      0.33
1    x2    x3      0.50      0.43      0.57
2    x3    x4     -0.19     -0.26     -0.11
3    x4    x5      0.45      0.38      0.52
"""

from typing import TYPE_CHECKING

from selgraph import datasets, simulate
from selgraph import typing as typing
from selgraph._api.case_drop import CaseDrop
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
from selgraph._samples.designs.panel import Panel
from selgraph._samples.designs.series import TimeSeries
from selgraph._samples.designs.survey import Survey
from selgraph._version import __version__

if TYPE_CHECKING:
    from selgraph._report.contrasts import Contrasts, JointTest

__all__ = [
    "CaseDrop",
    "Contrasts",
    "FitError",
    "FitSummary",
    "InputError",
    "JointTest",
    "Note",
    "Panel",
    "Selection",
    "SelectiveGraphModel",
    "SelectiveGraphResults",
    "SelectiveGroupModel",
    "SelectiveGroupResults",
    "SelgraphWarning",
    "Survey",
    "TimeSeries",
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
