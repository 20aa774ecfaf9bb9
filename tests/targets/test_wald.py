"""Joint tests."""

import numpy as np
import pytest
from scipy import stats

import selgraph as sg
from tests.helpers.notes import note_codes
from tests.targets.terms import edge_terms


def test_wald_sends_one_strength_to_the_bootstrap_and_refuses_several(res):
    assert res.wald_test("NS[a] - NS[b]").pvalue == res.t_test("NS[a] - NS[b]").pvalue
    with pytest.raises(sg.InputError, match="t_test"):
        res.wald_test("NS[a] = NS[b] = NS[c]")
    with pytest.raises(sg.InputError, match="contradict"):
        res.wald_test("EI[a] = 0, EI[a] = 1")


def test_wald_counts_each_edge_by_its_own_score_however_it_is_written(res):
    weakest = res.edges().nlargest(2, "pvalue").index
    first, second = np.array(edge_terms(res))[weakest]
    apart = res.t_test([first, second, f"{first} + {second}"])
    scores = stats.norm.ppf(res.t_test([first, second], alternative="smaller").pvalue)
    shared = (apart.sd[2] ** 2 - np.sum(apart.sd[:2] ** 2)) / (2 * np.prod(apart.sd[:2]))
    expected = scores @ np.linalg.solve([[1, shared], [shared, 1]], scores)
    for spelling in ([first, second], f"{first} = {second} = 0", [first, second, f"2*{first}"]):
        test = res.wald_test(spelling)
        assert (test.statistic, test.df_num) == (pytest.approx(expected), 2)
    difference = f"{first} - {second}"
    assert res.wald_test(difference).pvalue == pytest.approx(res.t_test(difference).pvalue[0])


@pytest.mark.parametrize(
    ("nobs", "method", "most"),
    [(60, "smle", 20), (600, "smle", 40), (150, "fission", 50), (60, "split", 10)],
)
def test_wald_refuses_more_restrictions_than_it_holds_for(nobs, method, most):
    model = sg.SelectiveGraphModel(sg.simulate.islands(3, 10, seed=1).sample(nobs, seed=1))
    res = model.fit(method, seed=1)
    terms = edge_terms(res)
    test = res.wald_test(terms[:most] + terms[:1])
    assert test.df_num == most
    assert ("many-restrictions" in note_codes(test)) == (most > 10)
    with pytest.raises(sg.InputError, match=f"{most + 1} restrictions.*at most {most}"):
        res.wald_test(terms[: most + 1])


def test_clusters_limit_a_joint_test(data):
    res = sg.SelectiveGraphModel(data, clusters=np.arange(300) % 21).fit(seed=1)
    assert res.wald_test(list(res.params.index[:7])).df_num == 7
    with pytest.raises(sg.InputError, match="21 clusters, it holds for at most 7"):
        res.wald_test(list(res.params.index[:8]))
