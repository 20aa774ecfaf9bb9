import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph import simulate
from selgraph._common.seeds import Stream, generator
from selgraph._study import study
from selgraph._study.calibration import _recoloured


def test_generators_make_their_graphs():
    islands = simulate.islands(seed=1)
    across = np.not_equal.outer(*[islands.communities.to_numpy()] * 2)
    assert islands.adjacency.to_numpy()[across].sum() == 2 * 10 * 3
    assert islands.adjacency.to_numpy()[~across].sum() / (70 * 13) == pytest.approx(0.3, abs=0.07)
    assert_allclose(np.diag(islands.cov), 1)
    assert list(simulate.chain(4).adjacency.sum()) == [1, 2, 2, 1]
    assert simulate.scale_free(30, 2).adjacency.sum().sum() == 2 * (1 + 28 * 2)
    assert simulate.random_graph(60, 0.2, seed=1).adjacency.mean(axis=None) == pytest.approx(
        0.2, abs=0.03
    )


def test_rows_have_the_true_covariance(truth, data):
    for population in (truth, truth.heavy_tailed(9), simulate.from_rows(data)):
        assert_allclose(population.sample(100_000, seed=1).cov(), population.cov, atol=0.025)


def test_pseudo_true_is_the_population_refit_in_the_samples_units(truth):
    data = truth.sample(50, seed=1)
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    kept, precision = np.triu(res.selection.precision) != 0, np.zeros((8, 8))
    precision[kept] = simulate.pseudo_true(truth, res)
    cov = np.linalg.inv(precision + np.triu(precision, 1).T)
    assert_allclose(cov[kept], (truth.cov.to_numpy() / np.outer(*[data.std(ddof=0)] * 2))[kept])
    influence = simulate.pseudo_true(truth, res, "EI[x1]", weights="precision")
    assert influence.iloc[0] == pytest.approx(precision[0, 1:].sum())


def run(truth, **options):
    options = {"runs": 6, "targets": ["pcor", "NS"], "seed": 1} | options
    return simulate.coverage_study(truth, [50, 100], ["smle", "split"], **options)


def test_workers_do_not_change_the_numbers(truth):
    assert_frame_equal(run(truth, n_jobs=2), run(truth), check_exact=True)


def test_a_dask_cluster_gives_the_same_numbers(truth):
    from dask.distributed import Client

    cluster = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**cluster), joblib.parallel_config(backend="dask"):
        table = run(truth, n_jobs=-1)
    assert_frame_equal(table, run(truth), check_exact=True)


def test_an_interrupted_study_resumes(truth, tmp_path, monkeypatch):
    expected, score, calls = run(truth), study.score_run, []

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) == 10:
            raise KeyboardInterrupt
        return score(*arguments)

    monkeypatch.setattr(study, "score_run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(truth, checkpoint=tmp_path / "runs")
    with (tmp_path / "runs").open("a") as file:
        file.write('["half a li')
    assert_frame_equal(run(truth, checkpoint=tmp_path / "runs"), expected, check_exact=True)
    assert len(calls) == 24 + 1
    assert_frame_equal(run(truth, checkpoint=tmp_path / "runs", alpha=0.5), run(truth, alpha=0.5))


def test_a_checkpoint_never_overwrites_another_file(truth, tmp_path):
    (tmp_path / "thesis").write_text("words")
    with pytest.raises(sg.InputError, match="not a study checkpoint"):
        run(truth, checkpoint=tmp_path / "thesis")


def test_failures_are_counted(truth):
    with pytest.warns(sg.SelgraphWarning, match="4 of 4 runs failed.*no solution"):
        table = simulate.coverage_study(
            truth, 20, {"x": {"lam": 0.01, "randomization": 20}}, runs=4, seed=1
        )
    assert (table["failed"] == 4).all()
    assert table["coverage"].isna().all()


def test_monte_carlo_error_treats_the_run_as_the_unit():
    assert study._rate([[10, 10], [0, 10]] * 50) == pytest.approx((0.5, 0.5 / np.sqrt(99)))


def test_calibration_uses_the_fits_own_settings(model):
    valid = model.fit(seed=1).check_calibration(60, targets="pcor").iloc[0]
    naive = model.fit("naive", seed=1).check_calibration(60, targets="pcor").iloc[0]
    assert valid["nobs"] == 300
    assert valid["coverage"] == pytest.approx(0.95, abs=0.03)
    assert naive["null_rejection"] > 0.2


def test_calibration_draws_from_the_fits_own_rows_where_it_has_them(data, tmp_path):
    res, options = sg.SelectiveGraphModel(data).fit(seed=1), {"runs": 3, "targets": "EI_hub"}
    own = res.check_calibration(**options)
    assert_frame_equal(own, simulate.coverage_study(data, 300, seed=1, **options))
    res.save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit").check_calibration(**options)
    assert (own.attrs["rows"], loaded.attrs["rows"]) == ("resampled", "Gaussian")
    assert own["length"][0] != loaded["length"][0]


def test_calibration_shows_what_heavy_tails_do_to_gaussian_intervals(truth):
    model = sg.SelectiveGraphModel(truth.heavy_tailed(4.5).sample(2000, seed=1))
    table = model.fit(cov_type="nonrobust", seed=1).check_calibration(40, targets="pcor")
    assert table["coverage"][0] < 0.88
    assert table["null_rejection"][0] > 0.1


def test_recoloured_rows_have_the_wanted_covariance(truth, data):
    rows = (data - data.mean()).to_numpy() * np.arange(1, 9)
    changed = _recoloured(rows, rows.T @ rows / 300, 4 * truth.cov.to_numpy())
    assert_allclose(changed.T @ changed / 300, 4 * truth.cov, atol=1e-12)


def test_calibration_with_fewer_rows_than_nodes():
    res = sg.SelectiveGraphModel(simulate.chain(30, seed=1).sample(25, seed=1)).fit(seed=1)
    row = res.check_calibration(4, targets="pcor").iloc[0]
    assert row["failed"] == 0
    assert 0.8 < row["coverage"] <= 1
    assert row["null_rejection"] < 0.2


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
