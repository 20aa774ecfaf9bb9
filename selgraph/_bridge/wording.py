"""R's functions and literals, for Python's in messages."""

from selgraph._common.dialect import ARGUMENTS, Dialect

_LITERALS = {"True": "TRUE", "False": "FALSE", "None": "NULL", "'larger'": '"greater"'}
_PHRASES = {
    "True or False": "TRUE or FALSE",
    "True and False": "TRUE and FALSE",
    "with from_covariance(cov, nobs)": "with selgraph(x, nobs = n)",
    "a covariate with from_formula": "a covariate in a formula, as in selgraph(. ~ site, data)",
    "data must be a table, not a path": "x must be a table, not a path",
    "data must be a DataFrame or a 2-D array": "x must be a data frame or a matrix",
    "a DataFrame or a 2-D array": "a data frame or a matrix",
    "selgraph.read_table": "read.csv() or read_data()",
    "use SelectiveGraphModel": "use selgraph()",
    "when you build the model": "to selgraph()",
    "pass data as a mapping": "pass x as a named list",
    "ordinal=['a', 'b']": 'ordinal = c("a", "b")',
    "as in '. ~ C(site)'": "as in . ~ factor(site)",
    "as in results['women']": "as in fit$networks$women",
    "use from_correlation": "convert them first",
    "or 'smaller'": 'or "less"',
    "or 'fdr_bh'": 'or "fdr_bh"',
    "or 'pairwise'": 'or "pairwise"',
    "pass an array": "pass a matrix",
    "pandas.read_sas()": "haven::read_sas()",
    "pandas.read_feather()": "arrow::read_feather()",
    "conf_int()": "confint()",
    "all_pairs()": "all_pairs_test()",
    "edges(adjust=...)": "edge_table(fit, adjust = ...)",
    "edges(": "edge_table(",
    "centrality(": "centrality_table(",
    "saved results hold no rows. Fit the data again": "a fit holds no rows. Pass data, or refit",
}


def _argument(name: str, value: str | None) -> str:
    if value is None:
        return f"{name} ="
    return f"{name} = {_LITERALS.get(value) or value.replace(chr(39), chr(34))}"


in_r = Dialect(_PHRASES, _argument, (*ARGUMENTS, "alternative", "n_boot"))
