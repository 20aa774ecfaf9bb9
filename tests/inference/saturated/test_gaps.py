"""The gaps, against moving one correlation and selecting again."""

import numpy as np
import pytest

import selgraph as sg

NOBS = 300


def fit(corr, **options):
    return sg.SelectiveGraphModel.from_covariance(corr, NOBS).fit("edgewise", **options)


def move_to(corr, pair, pcor):
    """Change the pair's own correlation so that its partial correlation is `pcor`."""
    rest = [node for node in range(len(corr)) if node not in pair]
    slopes = np.linalg.solve(corr[np.ix_(rest, rest)], corr[np.ix_(rest, pair)])
    explained = corr[np.ix_(pair, rest)] @ slopes
    moved = corr.copy()
    residual_scale = np.sqrt(np.prod(1 - np.diag(explained)))
    moved[pair] = moved[pair[::-1]] = explained[0, 1] + pcor * residual_scale
    return moved


def list_weak_edges(corr, **options):
    """Yield each pair, its Fisher's z and its gap's two ends, if the gap is within 4 errors."""
    found = fit(corr, **options)._network.fit
    std_err = 1 / np.sqrt(NOBS - len(corr) - 1)
    gaps = found.estimate.gaps
    for edge in found.edges[np.abs(gaps.near[found.edges]) < 4]:
        fisher = np.arctanh(found.estimate.truncation.refit_pcor[edge])
        pair = (found.support.rows[edge], found.support.cols[edge])
        yield pair, fisher, fisher + std_err * gaps.near[edge], fisher + std_err * gaps.far[edge]


def is_selected_at(corr, pair, fisher, **options):
    return fit(move_to(corr, pair, np.tanh(fisher)), **options).adjacency.to_numpy()[pair]


def assert_gaps_hold(corr, tolerance, **options):
    """Each end is right to within `tolerance`, in standard errors."""
    weak_edges = list(list_weak_edges(corr, **options))
    assert len(weak_edges) >= 3
    for pair, _, near, far in weak_edges:
        step = tolerance * np.sign(far - near) / np.sqrt(NOBS - len(corr) - 1)
        assert is_selected_at(corr, pair, near - step, **options)
        assert not is_selected_at(corr, pair, near + step, **options)
        assert not is_selected_at(corr, pair, far - step, **options)
        assert is_selected_at(corr, pair, far + step, **options)


@pytest.mark.parametrize("penalize_diagonal", [False, True])
def test_the_gaps_of_a_chain_are_exact(penalize_diagonal):
    corr = 0.27 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
    assert_gaps_hold(corr, 0.001, lam=0.12, penalize_diagonal=penalize_diagonal)


@pytest.mark.parametrize("penalize_diagonal", [False, True])
def test_the_gaps_of_a_dense_graph_are_close(data, penalize_diagonal):
    """As one edge moves, others enter and leave, which the gaps ignore."""
    assert_gaps_hold(data.corr().to_numpy(), 0.25, lam=0.1, penalize_diagonal=penalize_diagonal)


def test_a_pair_without_a_penalty_has_no_gap(data):
    lam = np.full((8, 8), 0.1)
    lam[0, 2] = lam[2, 0] = 0.0
    res = sg.SelectiveGraphModel(data).fit("edgewise", lam=lam)
    ordinary = res.pairs().set_index(["node1", "node2"])["pvalue"]
    conditional = res.edges().set_index(["node1", "node2"])["pvalue"]
    assert conditional["a", "c"] == pytest.approx(ordinary["a", "c"])
    assert conditional["a", "b"] > 2 * ordinary["a", "b"]


def test_a_lone_edge_must_pay_for_itself_under_ebic():
    """EBIC keeps it only far beyond λ, which ignoring EBIC's choice would put its gap's end at."""
    corr = np.eye(8)
    corr[0, 1] = corr[1, 0] = 0.3
    corr[2, 3] = corr[3, 2] = 0.05
    ((pair, _, near, far),) = list_weak_edges(corr)
    assert near > 3 * fit(corr).selection.lam
    assert far == pytest.approx(-near, rel=1e-5)
    assert is_selected_at(corr, pair, 1.001 * near)
    assert not is_selected_at(corr, pair, 0.999 * near)


def test_the_gaps_under_ebic_end_near_where_a_new_path_drops_the_edge(truth):
    std_err = 1 / np.sqrt(NOBS - 9)
    errors = []
    for seed in range(4):
        corr = truth.sample(NOBS, seed=seed).corr().to_numpy()
        for pair, fisher, near, far in list_weak_edges(corr):
            walk = fisher + np.sign(far - near) * std_err * np.arange(0.05, 7, 0.1)
            end = next(point for point in walk if not is_selected_at(corr, pair, point))
            errors.append(abs(near - end) / std_err)
    assert len(errors) > 20
    assert np.median(errors) < 0.25
    assert max(errors) < 1
