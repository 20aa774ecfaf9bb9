"""Hypotheses that name groups."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg


@pytest.fixture(scope="module")
def compared(two_groups):
    return sg.SelectiveGroupModel(two_groups).fit(seed=1)


@pytest.mark.parametrize("weights", ["pcor", "precision"])
def test_tables_and_hypotheses_agree(compared, weights):
    kind = "theta" if weights == "precision" else "pcor"
    edge = compared.edges(weights=weights).loc[0]
    test = compared.t_test(hypothesis := f"{kind}[b, a | x] = {kind}[a, b | y]")
    numbers = edge[["estimate", "pvalue", "ci_lower", "ci_upper"]].astype(float)
    assert_allclose([*test.effect, *test.pvalue, *test.conf_int()[0]], numbers)
    assert compared.wald_test(hypothesis).pvalue == pytest.approx(edge["pvalue"])
    at_limit = compared.t_test(f"{kind}[a, b | y] - {kind}[a, b | x] = {-edge['ci_lower']:.12f}")
    assert at_limit.pvalue[0] == pytest.approx(0.05)
    strength = compared.centrality("NS", weights=weights, nodes="c").loc[0]
    test = compared.t_test("NS[c | x] - NS[c | y]", weights=weights)
    assert (test.pvalue[0], test.conf_int()[0, 1]) == (strength["pvalue"], strength["ci_upper"])


def test_hypotheses_within_a_group_are_its_own(compared):
    within = compared.t_test("NS[a | y] - NS[c | y], pcor[a, b | y] = 0.4").summary_frame()
    assert_allclose(within, compared["y"].t_test("NS[a] - NS[c], pcor[a, b] = 0.4").summary_frame())
    joint = compared.wald_test("pcor[a, b | y] = pcor[b, c | y] = 0.4")
    assert joint.pvalue == compared["y"].wald_test("pcor[a, b] = pcor[b, c] = 0.4").pvalue


def test_a_whole_graph_is_compared_but_not_estimated_under_smle(compared):
    first, second = (compared[label].edges()["estimate"] for label in compared)
    expected = [first.abs().sum() - second.abs().sum(), first.sum() - second.sum()]
    assert_allclose(compared.t_test("GS[x] = GS[y], GEI[x] = GEI[y]").effect, expected)
    for biased in ("GS[x]", "GEI[x] - 2 * GEI[y]"):
        with pytest.raises(sg.InputError, match="method='fission'"):
            compared.t_test(biased)


@pytest.mark.parametrize(
    ("hypothesis", "message"),
    [
        ("NS[a | x] - NS[a | m]", "no group 'x'. The groups are 'f', 'm'"),
        ("NS[a] - NS[a | m]", r"Name the group in each term, as in NS\[a \| f\]"),
        ("pcor[a, b, f]", r"as in pcor\[a, b \| f\]"),
        ("GS", r"as in GS\[f\]"),
        ("NS[z | f]", "no node 'z'"),
        (np.eye(3), "must be text"),
    ],
)
def test_bad_hypotheses_are_refused(compared_by_sex, hypothesis, message):
    with pytest.raises(sg.InputError, match=message):
        compared_by_sex.t_test(hypothesis)


def test_a_bar_in_a_name_needs_quotes_only_among_groups(table_by_sex):
    renamed = table_by_sex.rename(columns={"a": "a|1"}).replace({"f": "<f|$x$>, &"})
    res = sg.SelectiveGroupModel(renamed, "sex").fit(seed=1)
    assert res.t_test("EI['a|1' | '<f|$x$>, &'] - EI['a|1' | m]").effect[0] == pytest.approx(
        res.centrality("EI")["estimate"][0]
    )
    assert res["m"].t_test("EI[a|1]").effect[0] == res["m"].centrality("EI")["estimate"][0]
    summary = res.summary(n_perm=99)
    assert "<f" not in summary.as_html()
    assert "$x$" not in summary.as_latex()
