"""The types of selgraph's arguments, for annotating your own code.

The data of a model:

- `TableLike`: a DataFrame, or a two-dimensional array or nested list.
- `Scans`: a table for each person or scan, in a list or in a mapping from their labels.
- `GroupTables`: a mapping from each group's label to its table, or to its list of scans.
- `Design`: a `TimeSeries`, a `Panel` or a `Survey`.
- `RowLabels`: the name of a column, or one label for each row.
- `RowSubset`: a boolean mask of the rows, a list of their labels, or a slice.
- `NodeNames`: the name of one node, or the names of several.
- `Communities`: a mapping from nodes to labels or from labels to nodes, or a label for each node.
- `Correlation`: "pearson", "spearman" or "polychoric".
- `Missing`: "raise", "drop", "pairwise" or "fiml".

The options of `fit`:

- `MethodName`: the name of a method, such as "smle", "fission" or "split".
- `LamRule`: "sparse" or "ebic", the rules that choose the penalty.
- `CovType`: "robust", "nonrobust", "elliptical" or "sandwich".
- `Offset`: "exact", "blend", "taper" or "paper".

Tables, tests and figures:

- `Weights`: "pcor" for partial correlations, or "precision" for entries of the precision matrix.
- `Measure`: a centrality: "NS", "EI", "BS", "BEI", "EI2", "BEI2", "SNS", "SBS" or "R2".
- `Hypotheses`: one hypothesis as text, a list of them, an array R, or a pair (R, q).
- `Alternative`: "two-sided", "larger" or "smaller".
- `PvalueAdjustment`: a method of statsmodels' `multipletests`, such as "holm" or "fdr_bh".
- `Adjustment`: any of those, or "max-t", which also widens the confidence intervals.
- `Layout`: "spring", "circle", or a table with an x and a y for each node.
- `LongNames`: a mapping from nodes to texts, or a text for each node.
- `Color`: a colour's name, a code such as "#0072B2", or its red, green and blue from 0 to 1.
- `NodeColors`: one colour, one for each community or node, or a mapping from those to colours.
- `NodeSize`: one number, one for each node, or a mapping from nodes to numbers.
- `Severity`: "info" or "warning", the severity of a `Note`.

Files:

- `FilePath`: a path, as text or as a `pathlib.Path`.
- `DecimalMark`: "." or ",".
- `IndexColumn`: the name of the column that labels the rows, or False for none.
- `LineNumbers`: the number of one line of a file, or those of several, counted from 1.
- `MissingCodes`: one text or number that stands for a missing value, or several.
- `NaValues`: such codes for all columns, or a mapping from the names of columns to their codes.
"""

from selgraph._common.notes import Severity
from selgraph._common.types import (
    Alternative,
    Color,
    Communities,
    DecimalMark,
    FilePath,
    GroupTables,
    Hypotheses,
    IndexColumn,
    Layout,
    LineNumbers,
    LongNames,
    Measure,
    MissingCodes,
    NaValues,
    NodeColors,
    NodeNames,
    NodeSize,
    RowLabels,
    RowSubset,
    Scans,
    TableLike,
    Weights,
)
from selgraph._methods.registry import MethodName
from selgraph._methods.settings import CovType, Offset
from selgraph._samples.designs.registry import Design
from selgraph._samples.factory import Correlation, Missing
from selgraph._selection.select import LamRule
from selgraph._targets.multiplicity import Adjustment, PvalueAdjustment

__all__ = [
    "Adjustment",
    "Alternative",
    "Color",
    "Communities",
    "Correlation",
    "CovType",
    "DecimalMark",
    "Design",
    "FilePath",
    "GroupTables",
    "Hypotheses",
    "IndexColumn",
    "LamRule",
    "Layout",
    "LineNumbers",
    "LongNames",
    "Measure",
    "MethodName",
    "Missing",
    "MissingCodes",
    "NaValues",
    "NodeColors",
    "NodeNames",
    "NodeSize",
    "Offset",
    "PvalueAdjustment",
    "RowLabels",
    "RowSubset",
    "Scans",
    "Severity",
    "TableLike",
    "Weights",
]
