"""Products with the information matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selgraph._gaussian import information
from selgraph._gaussian.support import Support


@pytest.mark.parametrize("n_rows", [1, 2, 64, 65, 129])
@pytest.mark.parametrize("order", "CF")
def test_products_by_nodes_leave_their_input_whatever_the_last_block(n_rows, order):
    rng = np.random.default_rng(n_rows)
    linked = rng.random((9, 9)) < 0.3
    support, cov = Support.of(linked | linked.T | np.eye(9, dtype=bool)), rng.normal(size=(9, 9))
    matrix = rng.normal(size=(n_rows, len(support))).copy(order)
    matrix.flags.writeable = cov.flags.writeable = False
    expected = matrix @ information.information(cov, support)
    assert_allclose(information._by_nodes(matrix, cov, support), expected, atol=1e-12)
