"""Results behave as users of statsmodels expect."""

import pytest
from statsmodels.iolib.summary2 import summary_col
from statsmodels.stats.contrast import ContrastResults


def test_results_work_with_statsmodels_classes_and_summary_col(model, res):
    assert isinstance(res.t_test("EI[a]"), ContrastResults)
    assert list(res.conf_int().columns) == [0, 1]
    text = summary_col([res, model.fit("fission", seed=2)]).as_text()
    assert "theta[a, a]" in text
    assert f"{res.params.iloc[0]:.4f}" in text


def test_returned_tables_do_not_share_memory(res):
    before = res.conf_int()
    for table in (res.params, res.cov_params(), res.precision, res.selection.precision):
        table.iloc[:] = 0
    assert res.conf_int().equals(before)


def test_one_test_acts_as_a_scalar_and_missing_attributes_suggest_others(res):
    test = res.t_test("pcor[a, b]")
    assert float(test.pvalue) == test.pvalue[0]
    assert f"{test.tvalue:.3f}" == str(round(test.effect[0] / test.sd[0], 3))
    joint = "theta[a, a] = theta[b, b] = 1"
    assert float(res.wald_test(joint, scalar=True).statistic) == res.wald_test(joint).statistic
    for name, advice in (("f_test", "wald_test"), ("df_resid", "nobs"), ("other", "no attribute")):
        with pytest.raises(AttributeError, match=advice):
            getattr(res, name)
