"""Coverage studies: their scores, their failures and their workers."""

import joblib
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph import simulate
from selgraph._common.seeds import Stream, generator
from selgraph._study.rates import pool_rate
from tests.study.small_study import run_small_study


def test_workers_do_not_change_the_numbers(truth):
    assert_frame_equal(run_small_study(truth, n_jobs=2), run_small_study(truth), check_exact=True)


def test_a_dask_cluster_gives_the_same_numbers(truth):
    from dask.distributed import Client

    cluster = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**cluster), joblib.parallel_config(backend="dask"):
        table = run_small_study(truth, n_jobs=-1)
    assert_frame_equal(table, run_small_study(truth), check_exact=True)


def test_failures_are_counted(truth):
    with pytest.warns(sg.SelgraphWarning, match="4 of 4 runs failed.*no solution"):
        table = simulate.coverage_study(
            truth, 20, {"x": {"lam": 0.01, "randomization": 20}}, runs=4, seed=1
        )
    assert (table["failed"] == 4).all()
    assert table["coverage"].isna().all()


def test_monte_carlo_error_treats_the_run_as_the_unit():
    assert pool_rate([[10, 10], [0, 10]] * 50) == pytest.approx((0.5, 0.5 / np.sqrt(99)))


def test_a_study_scores_what_a_user_would_report(truth):
    """The same runs again, through the public tables."""
    alpha, counts = 0.4, []
    table = simulate.coverage_study(truth, 80, runs=12, alpha=alpha, seed=3).set_index("target")
    for number in range(12):
        rng = generator(3, Stream.STUDY, number, 80)
        seed = int(rng.integers(2**62))
        res = sg.SelectiveGraphModel(truth._draw(80, rng)).fit(seed=seed)
        edges, hub = res.edges(alpha, adjust="holm"), f"EI[{res.adjacency.sum().idxmax()}]"
        pairs = list(zip(edges["node1"], edges["node2"], strict=True))
        edges["true"] = list(
            simulate.pseudo_true(truth, res, [f"pcor[{a}, {b}]" for a, b in pairs])
        )
        absent = np.array([not truth.adjacency.loc[pair] for pair in pairs])
        top = edges.loc[edges["true"].abs().nlargest(10).index]
        lower, upper = res.t_test(hub).conf_int(alpha)[0]
        counts.append(
            {
                "strongest": len(top),
                "too_low": (top["ci_upper"] < top["true"]).sum(),
                "too_high": (top["ci_lower"] > top["true"]).sum(),
                "hub": lower < simulate.pseudo_true(truth, res, hub).iloc[0] < upper,
                "any_null": (edges["pvalue"][absent] <= alpha).any(),
                "any_null_holm": (edges["pvalue_adj"][absent] <= alpha).any(),
                "discoveries": (edges["pvalue"][~absent] <= alpha).sum(),
            }
        )
    mean = pd.DataFrame(counts).mean()
    for tail in ("too_low", "too_high"):
        assert table[tail]["pcor_strongest"] == pytest.approx(mean[tail] / mean["strongest"])
    assert table["coverage"]["EI_hub"] == pytest.approx(mean["hub"])
    for column in ("any_null", "any_null_holm", "discoveries"):
        assert table[column]["pcor"] == pytest.approx(mean[column])
