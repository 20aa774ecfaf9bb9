"""The types of selgraph's arguments, for annotating your own code.

Each `Literal` lists the words that an option accepts. The other aliases name the forms in which a
table, a list of nodes and the like can be given.
"""

from selgraph._common.notes import Severity
from selgraph._common.types import (
    Alternative,
    Communities,
    FilePath,
    Hypotheses,
    Layout,
    LongNames,
    Measure,
    NodeNames,
    RowLabels,
    RowSubset,
    TableLike,
    Weights,
)
from selgraph._methods.registry import MethodName
from selgraph._methods.settings import CovType, Offset
from selgraph._samples.factory import Correlation, Missing
from selgraph._selection.select import LamRule
from selgraph._targets.multiplicity import Adjustment, PvalueAdjustment

__all__ = [
    "Adjustment",
    "Alternative",
    "Communities",
    "Correlation",
    "CovType",
    "FilePath",
    "Hypotheses",
    "LamRule",
    "Layout",
    "LongNames",
    "Measure",
    "MethodName",
    "Missing",
    "NodeNames",
    "Offset",
    "PvalueAdjustment",
    "RowLabels",
    "RowSubset",
    "Severity",
    "TableLike",
    "Weights",
]
