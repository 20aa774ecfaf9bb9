"""The naive method, which ignores selection."""

import numpy as np
from numpy.testing import assert_allclose


def test_naive_on_a_full_graph_is_the_textbook_answer(model, data):
    res = model.fit("naive", lam=1e-9)
    precision = np.linalg.inv(data.corr())
    assert_allclose(res.precision, precision, atol=1e-9)
    edges = res.edges()
    assert_allclose(edges["std_err"], (1 - edges["estimate"] ** 2) / np.sqrt(300))
    assert "ignores selection" in res.summary().as_text()
