"""What the figure of the verdicts on all pairs of nodes shows: a triangle of cells."""

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures.cells import CellChart, choose_outline, needs_numbers, number_rows
from selgraph._figures.chart import KeySymbol, tabulate_key
from selgraph._figures.colours import NEGATIVE, POSITIVE, WHITE
from selgraph._figures.style import Labels, describe_chosen_nodes, edges_among
from selgraph._report.pairs import NEGLIGIBLE, PRESENT, UNDECIDED

_UNDECIDED_COLOUR = "#CCCCCC"
_LINE_COLOUR = "#E0E0E0"
_SELECTED = KeySymbol("Selected by the lasso", "dot", "#000000", "#000000")


def compose_pairs(
    table: pd.DataFrame, nodes: dict[int, str], labels: Labels, negligible: float
) -> CellChart:
    """Arrange the rows of `pairs()` that join two of the chosen `nodes`."""
    if len(nodes) < 2:
        raise InputError("Choose at least two nodes. One node has no pairs to draw.")
    n_nodes = len({*table["node1"], *table["node2"]})
    table = edges_among(table, nodes)
    names = list(nodes.values())
    ends = np.array([pd.Index(names).get_indexer(table[end]) for end in ("node1", "node2")])

    is_present = table["verdict"] == PRESENT
    is_of_kind = [
        is_present & (table["estimate"] > 0),
        is_present & (table["estimate"] < 0),
        table["verdict"] == NEGLIGIBLE,
        table["verdict"] == UNDECIDED,
    ]
    verdicts = [
        KeySymbol("Present, positive", "cell", POSITIVE, POSITIVE, sign="+"),
        KeySymbol("Present, negative", "cell", NEGATIVE, NEGATIVE, sign="−"),
        KeySymbol(f"Negligible: within ±{negligible:g}", "cell", _UNDECIDED_COLOUR, WHITE),
        KeySymbol("Undecided", "cell", _UNDECIDED_COLOUR, _UNDECIDED_COLOUR),
    ]
    counted = [
        verdict._replace(label=f"{verdict.label} ({np.count_nonzero(is_chosen):,})")
        for verdict, is_chosen in zip(verdicts, is_of_kind, strict=True)
    ]

    # The last node has no column. The first has a row only to explain the number of its column.
    is_numbered = needs_numbers(names)
    first_row = 0 if is_numbered else 1
    cells = {
        "row": ends.max(axis=0) - first_row,
        "column": ends.min(axis=0),
        "kind": np.argmax(is_of_kind, axis=0),
        "has_dot": table["selected"].to_numpy(),
    }
    return CellChart(
        heading="Verdicts on partial correlations",
        remarks=labels.list_title_lines(
            f"Tests at {labels.threshold}", describe_chosen_nodes(len(names), n_nodes)
        ),
        key=tabulate_key([*counted, _SELECTED]),
        row_names=number_rows(names) if is_numbered else names[first_row:],
        column_names=[] if is_numbered else names[:-1],
        n_columns=len(names) - 1,
        cells=pd.DataFrame(cells),
        outline=choose_outline(len(names), _LINE_COLOUR),
    )
