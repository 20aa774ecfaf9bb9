"""The case-dropping bootstrap: against qgraph, against refits, and against its definition."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._gaussian.support import Support
from selgraph._study.case_drop import compute_cs, draw_kept_units
from selgraph._study.penalized_measures import compute_measures
from selgraph._targets.network import Network, Term

NODE_MEASURES = ["NS", "EI", "BS", "BEI", "EI2", "BEI2"]

# The correlations of each run, and the coefficients. `kept` has a column of 0 and 1 for each run.
IN_R = """
measure <- function(rows) {
  weights <- suppressMessages(suppressWarnings(
    qgraph::EBICglasso(cor(rows), nrow(rows), threshold = FALSE, thr = 1e-10)
  ))
  weights[abs(weights) < 1e-14] <- 0
  nodes <- qgraph::centrality(weights)
  list(NS = nodes$OutDegree, EI = nodes$OutExpectedInfluence, edge = weights[upper.tri(weights)])
}
correlate <- function(x, y) if (sd(x) == 0) 0 else cor(x, y)
whole <- measure(data)
runs <- apply(kept, 2, function(keep) mapply(correlate, measure(data[keep == 1, ]), whole))
dropped <- 1 - colMeans(kept)
do.call(rbind, lapply(names(whole), function(name) {
  by_share <- split(runs[name, ], dropped)
  share_above <- sapply(by_share, function(x) mean(x > 0.7))
  data.frame(
    dropped = sort(unique(dropped)),
    mean = sapply(by_share, mean),
    lower = sapply(by_share, quantile, 0.025, type = 6),
    upper = sapply(by_share, quantile, 0.975, type = 6),
    share_above = share_above,
    runs = lengths(by_share),
    cs = max(0, sort(unique(dropped))[share_above > 0.95])
  )
}))
"""


@pytest.fixture
def fitted(model):
    return model.fit("edgewise")


def drop_in_few_runs(res, runs, **options):
    with pytest.warns(sg.SelgraphWarning, match="case-drop-few-runs"):
        return res.case_drop(runs, **options)


def list_codes(dropped):
    return [note.code for note in dropped.notes]


@pytest.mark.r
def test_the_table_and_the_coefficients_are_those_from_qgraph(r, data):
    data = data.head(120)
    runs = 500  # enough for the quantiles to lie between two runs
    res = sg.SelectiveGraphModel(data).fit("edgewise")
    dropped = res.case_drop(runs, measures=["NS", "EI", "edge"], seed=1)
    kept = np.zeros((120, runs))
    for run in range(runs):
        kept[draw_kept_units(120, 1, run), run] = 1
    expected = r.from_r(r.run(IN_R, data=data, kept=kept)).astype(float)
    columns = ["dropped", "mean", "lower", "upper", "share_above", "runs"]
    assert_allclose(dropped.table[columns], expected[columns], atol=1e-4)
    assert_allclose(dropped.cs, expected["cs"][::10])
    assert 0 < dropped.cs["edge"] < 0.7


def test_runs_draw_the_ten_sizes_without_replacement():
    parts = [draw_kept_units(221, 1, run) for run in range(200)]
    assert {len(part) for part in parts} == {210, 193, 176, 158, 141, 124, 107, 90, 72, 55}
    assert all(len(set(part)) == len(part) for part in parts)
    assert set(np.concatenate(parts)) == set(range(221))


@pytest.mark.parametrize(
    ("shares_above", "expected"),
    [([1, 0.96, 0.95], 0.4), ([1, 0.5, 1], 0.7), ([0.9, 0.5, 0], 0), ([1, 1, np.nan], 0.4)],
)
def test_the_coefficient_is_the_largest_share_that_passes(shares_above, expected):
    table = pd.DataFrame({"measure": "NS", "dropped": [0.1, 0.4, 0.7], "share_above": shares_above})
    assert compute_cs(table).to_dict() == {"NS": expected}


@pytest.mark.parametrize("measure", NODE_MEASURES)
def test_the_measures_are_those_of_the_hypotheses(fitted, measure):
    precision = fitted.selection.precision.to_numpy()
    communities = np.array([0, 0, 1, 1, 2, 2, 0, 1])
    support = Support.of(precision)
    network = Network(support, support.take(precision), communities, "pcor")
    expected = [network.value(network.target([(1, Term(measure, (node,)))])) for node in range(8)]
    assert_allclose(compute_measures(precision, [measure], communities), [expected], atol=1e-12)


def blank_some(data):
    return data.mask(np.random.default_rng(1).random(data.shape) < 0.1)


def build_with_covariate(rows):
    table = rows.assign(age=np.sin(rows.index) + rows["a"])
    return sg.SelectiveGraphModel.from_formula(". ~ age", table)


# Each has a function that prepares the table, one that makes a model, and the options of the fit.
KINDS = {
    "covariate": (pd.DataFrame, build_with_covariate, {}),
    "gamma": (pd.DataFrame, sg.SelectiveGraphModel, {"ebic_gamma": 0, "penalize_diagonal": True}),
    "fixed": (pd.DataFrame, sg.SelectiveGraphModel, {"lam": 0.2}),
    "spearman": (np.exp, lambda rows: sg.SelectiveGraphModel(rows, correlation="spearman"), {}),
    "polychoric": (
        lambda data: data.round().clip(-1, 1),
        lambda rows: sg.SelectiveGraphModel(rows, correlation="polychoric"),
        {},
    ),
    "pairwise": (blank_some, lambda rows: sg.SelectiveGraphModel(rows, missing="pairwise"), {}),
    "fiml": (blank_some, lambda rows: sg.SelectiveGraphModel(rows, missing="fiml"), {}),
    "sparse": (
        blank_some,
        lambda rows: sg.SelectiveGraphModel(rows, missing="pairwise"),
        {"lam": "sparse"},
    ),
}


def assert_run_is_a_refit(whole, part, seed):
    def list_weights(res):
        precision = res.selection.precision.to_numpy()
        deviations = np.sqrt(precision.diagonal())
        return (precision / np.outer(deviations, deviations))[np.triu_indices(8, 1)]

    table = drop_in_few_runs(whole, 1, measures="edge", seed=seed).table
    expected = np.corrcoef(list_weights(whole), list_weights(part))[0, 1]
    assert table["mean"].dropna().item() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [1, 2])
def test_a_run_is_a_fit_of_the_rows_that_it_kept(data, kind, seed):
    prepare, build_model, options = KINDS[kind]
    table = prepare(data)
    whole = build_model(table).fit("edgewise", **options)
    part = build_model(table.iloc[draw_kept_units(300, seed, 0)]).fit("edgewise", **options)
    assert_run_is_a_refit(whole, part, seed)


def test_clusters_are_dropped_whole(data):
    clusters = np.arange(300) % 100
    whole = sg.SelectiveGraphModel(data, clusters=clusters).fit("edgewise")
    is_kept = np.isin(clusters, draw_kept_units(100, 1, 0))
    part = sg.SelectiveGraphModel(data[is_kept], clusters=clusters[is_kept]).fit("edgewise")
    assert_run_is_a_refit(whole, part, seed=1)
    assert "share of the clusters" in repr(drop_in_few_runs(whole, 1))


def test_the_seed_alone_decides_the_numbers(model):
    res = model.fit("edgewise", seed=7)
    table = drop_in_few_runs(res, 25).table
    assert table["runs"].sum() == 4 * 25
    assert_frame_equal(drop_in_few_runs(res, 25, seed=7, n_jobs=2).table, table, check_exact=True)
    assert not drop_in_few_runs(res, 25, seed=8).table.equals(table)


def test_singular_parts_are_left_out_and_counted(data):
    res = sg.SelectiveGraphModel(data.head(24)).fit("edgewise", lam=0.2)
    n_singular = sum(len(draw_kept_units(24, 1, run)) <= 8 for run in range(200))
    message = f"{n_singular} of 200 runs.*not positive definite.*67%, 75% dropped"
    with pytest.warns(sg.SelgraphWarning, match=message):
        dropped = res.case_drop(200, measures="NS", seed=1)
    assert list_codes(dropped) == ["runs-failed"]
    assert dropped.table["runs"].sum() == 200 - n_singular
    assert dropped.table["mean"].isna().tolist() == [False] * 8 + [True] * 2


def test_a_part_with_a_constant_column_is_left_out(data):
    res = sg.SelectiveGraphModel(data.assign(h=0.1 + (data.index == 0))).fit("edgewise")
    n_constant = sum(0 not in draw_kept_units(300, 1, run) for run in range(200))
    with pytest.warns(sg.SelgraphWarning, match=f"{n_constant} of 200 runs.*not vary in 'h'"):
        res.case_drop(200, seed=1)


def test_an_empty_network_has_no_stability(model):
    dropped = model.fit("edgewise", lam=5).case_drop(200)
    assert (dropped.cs == 0).all()
    assert (dropped.table["mean"] == 0).all()
    assert dropped.table["constant"].equals(dropped.table["runs"])
    assert list_codes(dropped) == ["case-drop-constant"]


def test_the_result_shows_its_coefficients(fitted):
    dropped = fitted.case_drop(200)
    assert list(dropped.cs.index) == ["NS", "EI", "BS", "BEI"]
    assert f"EI    CS = {dropped.cs['EI']:.2f}" in repr(dropped)
    assert "descriptive, and not a test" in " ".join(repr(dropped).split())

    ax = dropped.plot()
    lines = {line.get_label(): line for line in ax.lines}
    rows = dropped.table[dropped.table["measure"] == "EI"]
    curve = lines[f"Expected influence: CS = {dropped.cs['EI']:.2f}"]
    assert_allclose(curve.get_xdata(), 100 * rows["dropped"])
    assert_allclose(curve.get_ydata(), rows["mean"])
    assert_allclose(lines["Correlation of 0.7"].get_ydata(), 0.7)
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs must be"),
        ({"measures": "R2"}, "measures must be one of"),
        ({"measures": "BS"}, "BS needs communities"),
        ({"n_jobs": 0}, "n_jobs must be"),
    ],
)
def test_bad_options_are_refused(data, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGraphModel(data).fit("edgewise").case_drop(**options)


def test_other_methods_are_refused(res):
    with pytest.raises(sg.InputError, match=r"^Fit with method='edgewise'"):
        res.case_drop()


def test_two_nodes_are_refused(data):
    with pytest.raises(sg.InputError, match=r"^Use at least 3 nodes"):
        sg.SelectiveGraphModel(data[["a", "b"]]).fit("edgewise").case_drop()


def test_results_without_raw_data_are_refused(data, fitted, tmp_path):
    fitted.save(tmp_path / "fit.npz")
    from_matrix = sg.SelectiveGraphModel.from_covariance(data.cov(), 300).fit("edgewise")
    for res in (sg.load(tmp_path / "fit.npz"), from_matrix):
        with pytest.raises(sg.InputError, match=r"^Fit the raw data"):
            res.case_drop()


def test_one_group_of_a_comparison_is_refused(table_by_sex):
    compared = sg.SelectiveGroupModel(table_by_sex, "sex").fit("edgewise")
    with pytest.raises(sg.InputError, match=r"^Fit group 'f' as a network of its own"):
        compared["f"].case_drop()
