"""The language in which hypotheses are written."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.support import Support
from selgraph._targets.hypotheses import HypothesisParser
from selgraph._targets.names import quote_if_needed
from selgraph._targets.network import Term

A, B, C = (Term("EI", (node,)) for node in range(3))
signed = st.builds("{}{}".format, st.text("+- ", max_size=3), st.sampled_from(["2", "4", "(1+2)"]))
factors = st.lists(st.builds("{}{}".format, st.sampled_from("*/"), signed), max_size=4).map("".join)


def read(text, nodes=("a", "b", "c")):
    rows = HypothesisParser(list(nodes), Support.full(len(nodes)), True).read(text)
    return [({term: times for times, term in row.combination if times}, row.null) for row in rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("EI[a] - EI[b]", [({A: 1, B: -1}, 0)]),
        ("EI[ a ]=EI[b]", [({A: 1, B: -1}, 0)]),
        ("(EI[a] + EI[b])/2 - EI[c] = 0.1", [({A: 0.5, B: 0.5, C: -1}, 0.1)]),
        ("EI[a] = EI[b] = EI[c]", [({A: 1, B: -1}, 0), ({B: 1, C: -1}, 0)]),
        ("EI[a] = 1e-2, 2*EI['b']", [({A: 1}, 0.01), ({B: 2}, 0)]),
        (["EI[a]", "pcor[c, a] + pcor[a,c]"], [({A: 1}, 0), ({Term("pcor", (0, 2)): 2}, 0)]),
    ],
)
def test_sums_equations_and_lists_are_parsed(text, expected):
    assert read(text) == expected


@given(signed, factors, factors, factors)
@example("1", "", "/-2*4", "")
def test_arithmetic_has_pythons_precedence(first, before, after, last):
    left, right = f"{first}{before}*EI[a]{after}", f"3{last}"
    ((terms, null),) = read(f"{left} - EI[b] = {right}")
    assert terms == pytest.approx({A: eval(left.replace("EI[a]", "1")), B: -1})
    assert null == pytest.approx(eval(right))


def test_names_with_spaces_and_operators_need_no_quotes():
    assert read("EI[sad mood] - EI[e\u0301-1] = EI[x=1]", ["sad mood", "é-1", "x=1"]) == [
        ({A: 1, B: -1, C: -1}, 0)
    ]


@given(st.lists(st.text(max_size=8), min_size=2, max_size=4, unique=True), st.data())
def test_any_name_can_be_spelt(names, draw):
    weights = draw.draw(st.lists(st.integers(1, 99), min_size=len(names), max_size=len(names)))
    text = " + ".join(
        f"{w}*EI[{quote_if_needed(name)}]" for w, name in zip(weights, names, strict=True)
    )
    assert read(text, names) == [({Term("EI", (j,)): w for j, w in enumerate(weights)}, 0)]


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(
            [
                "EI[a]",
                "NS[b]",
                "GS",
                "theta[",
                "]",
                "a",
                "1",
                "0",
                "1e999",
                ".",
                *"+-*/(),= '\"\\\n",
            ]
        ),
        max_size=9,
    )
)
def test_any_text_is_read_or_refused(tokens):
    with suppress(sg.InputError):
        for terms, null in read("".join(tokens)):
            assert np.isfinite([*terms.values(), null]).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("NS[aa]", r"Did you mean 'a'\?\n    NS\[aa\]\n       \^\^"),
        ("ns[a]", "Did you mean 'NS'"),
        ("NS[a] * NS[b]", "not a linear"),
        ("NS[a] > 0", "alternative="),
        ("NS[a", "not closed"),
        ("NS[a]/0", "zero"),
        ("pcor[a]", r"Write pcor\[a, b\]"),
        ("", "needs a term"),
        ("__import__('os')", "not a term"),
        pytest.param("(" * 31 + "NS[a]" + ")" * 31, "30 deep", id="deep"),
        pytest.param("+NS[a]" * 301, "300 operators", id="many"),
        pytest.param(" " * 100_001, "100000 characters", id="long"),
    ],
)
def test_a_malformed_hypothesis_names_its_mistake(text, message):
    with pytest.raises(sg.InputError, match=message):
        read(text)


def test_a_hypothesis_at_the_limits_of_depth_and_length_is_read():
    assert read("(" * 30 + "+EI[a]" * 300 + ")" * 30) == [({A: 300}, 0)]
    assert read("-" * 300 + "EI[a]") == [({A: 1}, 0)]


def test_unselected_edges_and_missing_communities_are_refused(data):
    res = sg.SelectiveGraphModel(data).fit(lam=5, seed=1)
    with pytest.raises(sg.InputError, match="was not selected"):
        res.t_test("pcor[a, b]")
    with pytest.raises(sg.InputError, match="needs communities"):
        res.t_test("BS[a]")


def test_hypotheses_can_be_arrays_or_parameter_labels(res):
    identity = np.eye(len(res.params))
    assert_allclose(res.t_test(identity).pvalue, res.pvalues)
    assert_allclose(res.t_test(res.params.index).conf_int(), res.conf_int())
    assert_allclose(res.t_test((identity[:2], res.conf_int()[0][:2])).pvalue, 0.05, atol=1e-7)
    assert list(res.t_test("EI[a] = EI[b] = 1").summary_frame().index) == [
        "EI[a] = EI[b]",
        "EI[b] = 1",
    ]
