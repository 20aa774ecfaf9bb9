"""One time series: its effective n, its variances, and its rules for times, blocks and lags."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.support import Support
from tests.helpers.notes import note_codes
from tests.helpers.series import NODES, assert_same_edges, draw_panel, draw_series

Model = sg.SelectiveGraphModel


def test_the_effective_n_of_an_autoregression_is_bartletts():
    model = Model(draw_series(20_000, 1, slope=0.6), design=sg.TimeSeries())
    assert model.nobs_effective == pytest.approx(20_000 * (1 - 0.36) / (1 + 0.36), rel=0.15)


def test_independent_rows_lose_little():
    model = Model(draw_series(2000, 1, slope=0.0), design=sg.TimeSeries())
    assert 1800 < model.nobs_effective <= 2000


def test_slow_covariates_cost_more_than_their_number():
    def count(slope):
        table = draw_series(400, 1).join(draw_series(400, 2, slope).add_prefix("z"))
        formula = "a + b + c + d + e ~ za + zb + zc + zd + ze"
        units = Model.from_formula(formula, table, design=sg.TimeSeries())._data.sample.units
        return 400 - units.design.dependence.free_rows

    assert count(0.0) < 7 < 12 < count(0.9)


def test_the_working_covariance_is_a_dense_transcription_of_bartletts_formula():
    table = draw_series(200, 1)
    table["b"] += table["a"].shift(1).fillna(0)  # so that the lags are not symmetric
    sample = Model(table, design=sg.TimeSeries())._data.sample
    z = ((table - table.mean()) / table.std(ddof=0)).to_numpy()
    inflation = sample.units.design.dependence.inflation
    bandwidth = np.ceil(10 * inflation)

    expected = np.zeros((5, 5, 5, 5))
    for lag in range(1 - int(bandwidth), int(bandwidth)):
        x = abs(lag) / bandwidth
        weight = 1 - 6 * x**2 + 6 * x**3 if x <= 0.5 else 2 * (1 - x) ** 3
        gamma = z[: 200 - abs(lag)].T @ z[abs(lag) :] / 200
        gamma = gamma if lag >= 0 else gamma.T
        expected += weight * np.einsum("ik,jl->ijkl", gamma, gamma)
        expected += weight * np.einsum("il,jk->ijkl", gamma, gamma)
    entries = Support.full(5)
    expected = expected[entries.rows, entries.cols][:, entries.rows, entries.cols]
    found = sample.units.working_cov.products.among(entries)
    assert_allclose(found * sample.nobs * inflation, expected, atol=1e-10)


@pytest.mark.parametrize("method", ["smle", "fission", "edgewise"])
def test_intervals_hold_where_ignoring_time_fails(method):
    """The chain's inner partial correlation is 0.4."""

    def covers(seed, design):
        res = Model(draw_series(600, seed, slope=0.85), design=design).fit(
            method, lam=0.05, seed=seed
        )
        edges = res.edges().set_index(["node1", "node2"])
        inner = edges.loc[edges.index.isin([("b", "c"), ("c", "d")])]
        return np.mean((inner["ci_lower"] < 0.4) & (inner["ci_upper"] > 0.4))

    assert np.mean([covers(seed, sg.TimeSeries()) for seed in range(40)]) > 0.87
    assert np.mean([covers(seed, None) for seed in range(40)]) < 0.75


@pytest.fixture
def diary():
    """Twenty days of six prompts, of which a sixth were missed."""
    table = draw_series(120, 1).assign(day=np.repeat(range(1, 21), 6), beep=[*range(1, 7)] * 20)
    return table.sample(100, random_state=1).sort_index()


@pytest.mark.parametrize("lags", [0, 1])
@pytest.mark.parametrize("spell_day", [int, "day {}".format, pd.Timestamp.fromordinal])
def test_a_diary_may_come_in_any_order(diary, lags, spell_day):
    design = sg.TimeSeries("beep", blocks="day", lags=lags)
    shuffled = diary.assign(day=(diary["day"] + 739_000).map(spell_day)).sample(
        frac=1, random_state=2
    )
    assert_same_edges(Model(shuffled, design=design), Model(diary, design=design))


def test_running_time_orders_blocks_whose_names_do_not(diary):
    named = diary.assign(day=diary["day"].map(lambda day: f"{day * 7 % 20}th"), beep=diary.index)
    in_order = Model(diary[NODES], design=sg.TimeSeries())
    assert_same_edges(Model(named, design=sg.TimeSeries("beep", blocks="day")), in_order)


@pytest.mark.parametrize("as_text", [False, True])
def test_clock_times_give_the_order(diary, as_text):
    times = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(diary.index, "h"), diary.index)
    design = sg.TimeSeries(times.astype(str) if as_text else times)
    shuffled = Model(diary[NODES].sample(frac=1, random_state=1), design=design)
    assert_same_edges(shuffled, Model(diary[NODES], design=sg.TimeSeries()))


def test_a_lag_is_the_previous_prompt_of_the_same_day(diary):
    previous = diary.assign(beep=diary["beep"] + 1)
    pairs = diary.merge(previous, on=["day", "beep"], suffixes=("", "_before"))
    regressors = sm.add_constant(pairs.filter(like="_before"))
    residuals = {node: sm.OLS(pairs[node], regressors).fit().resid for node in NODES}

    model = Model(diary, design=sg.TimeSeries("beep", blocks="day", lags=1))
    assert_allclose(model.corr, pd.DataFrame(residuals).corr(), atol=1e-10)
    assert model.nobs == len(pairs) - 5
    assert f"uses {len(pairs)} of 100 rows" in " ".join(model.fit(seed=1).notes)


def test_scrubbed_volumes_are_known_however_they_are_given():
    table = draw_series(200, 1)
    is_kept = np.arange(200) % 7 != 3
    by_time = Model(table[is_kept], design=sg.TimeSeries(np.flatnonzero(is_kept), lags=1))
    design = sg.TimeSeries(lags=1)
    assert_same_edges(Model.from_formula(".", table, subset=is_kept, design=design), by_time)
    blanked = table.mask(np.outer(~is_kept, np.ones(5, dtype=bool)))
    assert_same_edges(Model(blanked, missing="drop", design=design), by_time)


def test_a_lag_does_not_bring_a_confound_back():
    table = draw_series(3000, 1).assign(motion=np.random.default_rng(2).normal(size=3000))
    moved = table.assign(a=table["a"] + 3 * table["motion"], e=table["e"] + 3 * table["motion"])
    clean, found = (
        Model.from_formula(". ~ motion", rows, design=sg.TimeSeries(lags=1))
        for rows in (table, moved)
    )
    assert_allclose(found.corr, clean.corr, atol=1e-10)


def test_scans_have_their_own_means_and_days_do_not(diary):
    scans = [draw_series(80, seed) for seed in range(3)]
    shifted = [scan + 50 * number for number, scan in enumerate(scans)]
    assert_same_edges(Model(shifted, design=sg.TimeSeries()), Model(scans, design=sg.TimeSeries()))
    by_day = Model(diary, design=sg.TimeSeries("beep", blocks="day"))
    assert_allclose(by_day.corr, diary[NODES].corr(), atol=1e-12)


def test_a_split_has_two_stretches_with_a_gap():
    design = Model(draw_series(300, 1), design=sg.TimeSeries())._data.sample.units.design
    firsts = set()
    for seed in range(8):
        selecting, refitting = design.split(np.random.default_rng(seed), 0.4)
        assert all((np.diff(part) == 1).all() for part in (selecting, refitting))
        assert np.abs(np.subtract.outer(selecting, refitting)).min() > 5
        assert len(selecting) / (len(selecting) + len(refitting)) == pytest.approx(0.4, abs=0.01)
        firsts.add(selecting[0] == 0)
    assert firsts == {True, False}


def test_a_resample_keeps_the_dependence():
    sample = Model(draw_series(1000, 1, slope=0.8), design=sg.TimeSeries())._data.sample
    rng = np.random.default_rng(1)
    resampled = [sample.units.resample(rng).build_sample().nobs for _ in range(10)]
    assert np.mean(resampled) == pytest.approx(sample.nobs, rel=0.3)


def test_stacked_persons_are_pointed_to_the_panel(diary):
    stacked = Model(draw_panel([30] * 24, 1).set_index("id")[NODES], design=sg.TimeSeries())
    assert "design=Panel(person)" in " ".join(stacked.fit(seed=1).notes)
    one_person = Model(diary, design=sg.TimeSeries("beep", blocks="day"))
    assert "repeated-subjects" not in note_codes(one_person.fit(seed=1))


def test_a_series_that_counts_for_little_gets_a_note():
    slow = draw_series(100, 1, slope=0.9)
    assert "short-series" in note_codes(Model(slow, design=sg.TimeSeries()).fit(seed=1))
    with pytest.raises(sg.InputError, match="independent observations, and 10 are needed"):
        Model(slow.cumsum().cumsum(), design=sg.TimeSeries())


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (sg.TimeSeries("beep"), r"name those as blocks.*use Panel.*both have time 1"),
        (sg.TimeSeries("day", blocks=np.zeros(100)), "Remove the duplicate rows. If the rows"),
        (sg.TimeSeries(np.arange(100) * 2, lags=1), "Make time count steps"),
        (sg.TimeSeries(np.arange(100) * 0.72, lags=1), "must count steps in whole numbers"),
        (sg.TimeSeries(pd.date_range("2024", periods=100), lags=1), "must count steps"),
        (sg.TimeSeries([f"t{k}" for k in range(100)]), "'t0' has no order in time"),
        (sg.TimeSeries([np.nan, *range(99)]), "The time is missing in 1 of the rows"),
        (sg.TimeSeries([np.inf, *range(99)]), "time must be finite numbers"),
        (sg.TimeSeries(range(99)), "one label for each of 100 rows; got 99"),
        (sg.TimeSeries("beeps"), "Did you mean 'beep'"),
        (sg.TimeSeries(lags=1000), "Use fewer lags"),
    ],
)
def test_bad_times_are_refused(diary, design, message):
    with pytest.raises(sg.InputError, match=message):
        Model.from_formula("a + b + c", diary, design=design)


def test_what_has_not_been_shown_to_hold_is_refused(diary):
    table = diary[NODES]
    with pytest.raises(sg.InputError, match="Use Pearson correlations with lags"):
        Model(table, correlation="spearman", design=sg.TimeSeries(lags=1))
    with pytest.raises(sg.InputError, match="adjusts each node for 40 earlier values"):
        Model(table, design=sg.TimeSeries(lags=8))
    with pytest.raises(sg.InputError, match="Use a longer series"):
        Model(table.head(15), design=sg.TimeSeries())
    with pytest.raises(sg.InputError, match="use Panel with a series from each"):
        sg.SelectiveGroupModel(table, np.arange(100) // 50, design=sg.TimeSeries())
    with pytest.raises(sg.InputError, match="would drop time points at random"):
        Model(table, design=sg.TimeSeries()).fit("edgewise").case_drop(10)
    with pytest.raises(sg.InputError, match="lags must be a whole number"):
        sg.TimeSeries(lags=-1)
