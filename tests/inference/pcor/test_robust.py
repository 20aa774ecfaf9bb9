"""The robust variance, where a textbook gives it and where rows are few."""

import numpy as np
import pytest

import selgraph as sg


def test_the_robust_variance_of_one_correlation_is_the_textbook_one(truth):
    rows = truth.heavy_tailed(5).sample(400, seed=1).iloc[:, :2]
    edge = sg.SelectiveGraphModel(rows).fit("naive", lam=1e-9, cov_type="robust").edges().iloc[0]
    x, y = ((rows - rows.mean()) / rows.std(ddof=0)).to_numpy().T
    influence = x * y - edge["estimate"] * (x**2 + y**2) / 2
    assert edge["std_err"] == pytest.approx(influence.std() / np.sqrt(400 - 3))


def test_a_node_with_more_edges_than_rows_is_flagged_and_stays_finite():
    lam = np.full((31, 31), 9.0)
    lam[0, 1:] = lam[1:, 0] = 0.01
    data = sg.simulate.from_correlation(np.eye(31)).sample(25, seed=1)
    with pytest.warns(sg.SelgraphWarning, match="nearly as many edges as observations at 'x1',"):
        res = sg.SelectiveGraphModel(data).fit(lam=lam, penalize_diagonal=False, seed=1)
    assert res.adjacency["x1"].sum() > 25
    assert res._network.fit.estimate.truncation.inflation.max() == 4
    assert np.isfinite(res.conf_int()).all(axis=None)


def test_binary_columns_with_fewer_rows_than_edges_give_proper_intervals():
    data = sg.simulate.islands(3, 10, seed=1).sample(30, seed=1)
    res = sg.SelectiveGraphModel(data > data.median()).fit(seed=1)
    assert len(res.params) > 60
    assert np.linalg.eigvalsh(res.cov_params())[0] > 0
    assert res.edges()[["ci_lower", "ci_upper"]].abs().lt(1).all(axis=None)
