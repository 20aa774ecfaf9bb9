"""The grid of pairwise differences."""

import numpy as np
from numpy.testing import assert_allclose


def test_difference_grid_shows_row_minus_column(res):
    ax = res.plot_differences("EI")
    values = res.centrality("EI").set_index("node")["estimate"][
        [t.get_text() for t in ax.get_xticklabels()]
    ]
    assert_allclose(
        ax.images[0].get_array(), np.subtract.outer(*[values.to_numpy()] * 2), atol=1e-12
    )


def test_the_grid_marks_the_significant_edge_differences_by_sign(res):
    ax = res.plot_differences("edge", max_edges=5)
    terms = [f"pcor[{text.get_text().replace(' –', ',')}]" for text in ax.get_xticklabels()]
    table = res.differences("edge").query(
        "pvalue_adj <= 0.05 and edge1 in @terms and edge2 in @terms"
    )
    expected = {
        (first, second) if gap > 0 else (second, first)
        for first, second, gap in table[["edge1", "edge2", "estimate"]].to_numpy()
    }
    plus, minus = (marks.get_offsets().astype(int) for marks in ax.collections)
    assert {(terms[row], terms[column]) for column, row in plus} == expected != set()
    assert {(terms[column], terms[row]) for column, row in minus} == expected
