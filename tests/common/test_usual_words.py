"""The words of bootnet, qgraph and R: taken where they mean the same, and else answered."""

import re
import textwrap

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._cli.main import main

NAMES = {
    "strength": "NS",
    "Strength": "NS",
    "expectedInfluence": "EI",
    "ExpectedInfluence": "EI",
    "expected_influence": "EI",
    "bridgeStrength": "BS",
    "Bridge Expected Influence": "BEI",
    "Bridge Expected Influence (1-step)": "BEI",
    "Bridge Expected Influence (2-step)": "BEI2",
    "predictability": "R2",
}


def read_error(call, *arguments, **keywords):
    with pytest.raises((sg.InputError, TypeError)) as caught:
        call(*arguments, **keywords)
    return str(caught.value)


@pytest.mark.parametrize(("name", "code"), NAMES.items())
def test_a_measure_goes_by_its_name(res, name, code):
    assert_frame_equal(res.centrality(name, nodes="d"), res.centrality(code, nodes="d"))


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_names_work_wherever_a_measure_is_named(model, method, tmp_path):
    res = model.fit(method, seed=1)
    names = pd.Index(["strength", "NS", "expectedInfluence"])
    assert list(res.centrality(names, nodes="a")["measure"]) == ["NS", "EI"]
    assert_frame_equal(res.differences("expectedInfluence"), res.differences("EI"))
    by_name = res.t_test("expectedInfluence[a] - bridgeExpectedInfluence[d]")
    assert by_name.pvalue == res.t_test("EI[a] - BEI[d]").pvalue
    res.plot_centrality(["strength", "expectedInfluence"], nodes=["a", "b"])
    res.plot_differences(measure="expectedInfluence")
    res.report(tmp_path / "report.html", measures="expectedInfluence", adjust="BH")


def test_a_hypothesis_is_not_taken_for_the_name_of_a_measure(data):
    """EI1 is networktools' one-step expected influence."""
    pilot = sg.SelectiveGraphModel(data.set_axis(list("12345678"), axis=1)).fit(seed=1)
    table = sg.simulate.plan(pilot, 200, targets="EI[1]", runs=2, seed=1)
    assert list(table["target"]) == ["EI[1]"]


def test_names_work_for_groups_and_in_studies(compared_by_sex, model):
    assert_frame_equal(
        compared_by_sex.centrality("expectedInfluence", adjust="fdr"),
        compared_by_sex.centrality("EI", adjust="fdr_bh"),
    )
    assert set(model.fit(seed=1).stability(2, measure="strength")["measure"]) == {"NS"}
    res = model.fit("edgewise")
    assert list(res.case_drop(20, measures=["strength", "edge"], seed=1).cs.index) == ["NS", "edge"]
    checked = res.check_calibration(2, targets="expectedInfluence", seed=1)
    assert_frame_equal(checked, res.check_calibration(2, targets="EI", seed=1))


@pytest.mark.parametrize(
    ("word", "ours"),
    [("BH", "fdr_bh"), ("fdr", "fdr_bh"), ("BY", "fdr_by"), ("hochberg", "simes-hochberg"),
     ("none", None)],
)  # fmt: skip
def test_adjust_takes_the_words_of_p_adjust(res, word, ours):
    assert_frame_equal(res.edges(adjust=word), res.edges(adjust=ours))
    assert_frame_equal(res.differences("EI", adjust=word), res.differences("EI", adjust=ours))


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ({"missing": "listwise"}, {"missing": "drop"}),
        ({"missing": "pairwise.complete.obs"}, {"missing": "pairwise"}),
        ({"missing": "complete.obs", "correlation": "cor_auto"},
         {"missing": "drop", "correlation": "polychoric"}),
    ],
)  # fmt: skip
def test_models_take_the_usual_words(incomplete_table, theirs, ours):
    expected = sg.SelectiveGraphModel(incomplete_table, **ours).corr
    assert_frame_equal(sg.SelectiveGraphModel(incomplete_table, **theirs).corr, expected)
    from_formula = sg.SelectiveGraphModel.from_formula(". ~ 1", incomplete_table, **theirs)
    assert_frame_equal(from_formula.corr, expected)


@pytest.mark.parametrize(
    ("word", "suggested"),
    [("strenght", "NS"), ("ns", "NS"), ("bridgeStrenght", "BS"), ("predict", "R2"),
     ("bridge", None), ("BC", None), ("CS", None),
     ("eigenvector", None), ("distance", None), ("rspbc", None), ("length", None)],
)  # fmt: skip
def test_only_a_misspelt_measure_gets_a_suggestion(res, word, suggested):
    for message in (read_error(res.centrality, word), read_error(res.t_test, f"{word}[a]")):
        found = re.search(r"Did you mean '(\w+)'", message)
        assert (found and found[1]) == suggested


@pytest.mark.parametrize(
    ("keywords", "advice"),
    [
        ({"method": "EBICglasso"}, "fit with method='edgewise'"),
        ({"method": "IsingFit"}, "no Ising"),
        ({"default": "EBICglasso"}, "fit with method='edgewise'"),
        ({"tuning": 0.25}, "ebic_gamma="),
        ({"corMethod": "spearman"}, "correlation= when you build"),
        ({"lambda_min_ratio": 0.1}, "Leave it out"),
        ({"nBoots": 1000}, "need no bootstrap"),
        ({"random_state": 1}, "Did you mean 'seed'"),
        ({"randomisation": 1}, "Did you mean 'randomization'"),
    ],
)
def test_another_packages_option_of_a_fit_names_ours(model, keywords, advice):
    assert advice in read_error(model.fit, **keywords)


def test_another_packages_argument_names_the_one_that_this_function_has(res, compared_by_sex):
    assert "'runs'" in read_error(res.case_drop, nBoots=10)
    assert "'n_boot'" in read_error(res.centrality, nBoots=10)
    assert "'n_jobs'" in read_error(res.case_drop, nCores=2)
    assert "'n_perm'" in read_error(compared_by_sex.invariance_test, it=100)
    assert "alpha=0.05" in read_error(res.edges, level=0.9)
    assert "Did you mean" not in read_error(res.edges, weighted=True)


@pytest.mark.r
@pytest.mark.parametrize("measure", ["Closeness", "Betweenness"])
def test_the_code_for_a_measure_of_paths_gives_qgraphs_value(r, res, measure):
    *_, advice = read_error(res.centrality, measure).partition("run:\n")
    *steps, last_line = textwrap.dedent(advice).splitlines()
    scope = {"res": res}
    exec("\n".join(steps), scope)
    code = "qgraph::centrality_auto(weight_matrix(fit))$node.centrality[[measure]]"
    expected = r.from_r(r.run(code, fit=res, measure=measure))
    assert len(set(expected)) > 2
    assert eval(last_line, scope) == pytest.approx(list(expected))


def test_the_command_line_takes_the_usual_words(incomplete_table, tmp_path):
    incomplete_table.to_csv(tmp_path / "data.csv", index=False)

    def write_tables(flags):
        folder = tmp_path / flags.split()[1]
        main(["fit", f"{tmp_path}/data.csv", "--seed", "1", "--out", str(folder), *flags.split()])
        return [(folder / f"{name}.csv").read_text() for name in ("centrality", "differences")]

    theirs = "--missing listwise --adjust none --measures expectedInfluence --differences EI1"
    assert write_tables(theirs) == write_tables("--missing drop --measures EI --differences EI")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--method EBICglasso", "fit with --method edgewise"),
        ("--tuning 0.25", "--ebic-gamma"),
        ("--corMethod=spearman", "Did you mean --correlation?"),
        ("--nCores 2", "Did you mean --n-jobs?"),
        ("--measures closeness", "open the results.selgraph"),
    ],
)
def test_the_command_line_names_our_flag(flags, advice, capsys):
    with pytest.raises(SystemExit):
        main(["fit", "data.csv", *flags.split()])
    assert advice in capsys.readouterr().err
