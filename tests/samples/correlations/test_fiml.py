"""Full-information maximum likelihood, against lavaan."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.support import Support
from tests.samples.variances import entry_cov, listed


@pytest.mark.r
@pytest.mark.parametrize("covariates", [[], ["age"]])
def test_fiml_covariances_and_their_errors_are_lavaans(r, bfi, covariates):
    nodes = list(bfi.columns[:4])
    table = bfi[nodes + covariates][:900].copy()
    table.loc[table["A1"] > 3, "A2"] = table.loc[table["A3"] < 4, "E1"] = np.nan
    lines = [f"{first} ~~ {second}" for j, first in enumerate(nodes) for second in nodes[j:]]
    lines += [f"{node} ~ {name}" for node in nodes for name in covariates]
    code = """
    fit <- lavaan::sem(model, x, missing = "ml", se = "robust.huber.white", baseline = FALSE)
    found <- lavaan::parameterEstimates(fit)
    found[found$op == "~~" & found$lhs != "age", c("lhs", "rhs", "est", "se")]
    """
    found = r.from_r(r.run(code, model="\n".join(lines), x=table))
    formula = ". ~ age" if covariates else "."
    model = sg.SelectiveGraphModel.from_formula(formula, table, missing="fiml", standardize=False)
    entries, shrinkage = Support.full(4), model.nobs / len(table)  # lavaan divides by all rows
    cov = pd.DataFrame(model._data.sample.cov * shrinkage, nodes, nodes)
    errors = entries.matrix(np.sqrt(np.diag(entry_cov(model, entries)))) * shrinkage**1.5
    assert_allclose(listed(cov, found), found["est"], atol=1e-4)
    assert_allclose(listed(pd.DataFrame(errors, nodes, nodes), found), found["se"], atol=1e-4)
