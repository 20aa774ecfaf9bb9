"""Respells messages for R: its functions and literals take the place of Python's."""

from selgraph._common.dialect import ARGUMENTS, Dialect
from selgraph._common.keywords import explain_keyword
from selgraph._common.notes import Note, format_note, respell_note
from selgraph._common.usual_words import BETWEENNESS_CODE, CLOSENESS_CODE

_LITERALS = {"True": "TRUE", "False": "FALSE", "None": "NULL", "'larger'": '"greater"'}
_DISTANCES_CODE = """In R, run:
    graph <- igraph::as.igraph(fit)
    distances <- 1 / igraph::E(graph)$weight"""
# Each key must occur in a message as it stands here. A test checks that.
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
    "use SelectiveGroupModel": "use selgraph_groups()",
    "when you build the model": "to selgraph()",
    "Pass n_perm= to the permutation tests": "Pass n_perm = to selgraph_groups()",
    CLOSENESS_CODE: f"{_DISTANCES_CODE}\n    igraph::closeness(graph, weights = distances)",
    BETWEENNESS_CODE: f"{_DISTANCES_CODE}\n    igraph::betweenness(graph, weights = distances)",
    "pass data as a mapping": "pass x as a named list",
    "ordinal=['a', 'b']": 'ordinal = c("a", "b")',
    "as in '. ~ C(site)'": "as in . ~ factor(site)",
    "as in results['women']": "as in fit$networks$women",
    "design=TimeSeries()": "design = time_series()",
    "design=Panel()": "design = panel()",
    "design=Panel(person)": "design = panel(person)",
    "TimeSeries()": "time_series()",
    "Panel(person)": "panel(person)",
    "Survey(weights)": "survey_design(weights)",
    "with TimeSeries": "with time_series()",
    "use Panel": "use panel()",
    "use from_correlation": "convert them first",
    "or 'smaller'": 'or "less"',
    "or 'fdr_bh'": 'or "fdr_bh"',
    "or 'pairwise'": 'or "pairwise"',
    "pass an array": "pass a matrix",
    "pandas.read_sas()": "haven::read_sas()",
    "pandas.read_feather()": "arrow::read_feather()",
    "conf_int()": "confint()",
    "edges(top=10)": "edge_table(fit, top = 10)",
    "pairs()": "pair_table()",
    "to use case_drop": "to use case_drop()",
    "all_pairs()": "all_pairs_test()",
    "edges(adjust=...)": "edge_table(fit, adjust = ...)",
    "edges(": "edge_table(",
    "centrality(": "centrality_table(",
    "Fit the data again with the same seed": "Pass the data, as in stability(fit, data = mydata)",
}


def _spell_argument(name: str, value: str | None) -> str:
    """Write Python's `name=value` as R does. A message may name an argument without a value."""
    if value is None:
        return f"{name} ="
    with_double_quotes = value.replace("'", '"')
    return f"{name} = {_LITERALS.get(value, with_double_quotes)}"


# The command line has no flags for these, or has them under other names.
_OWN_ARGUMENTS = ("alternative", "n_boot", "predictability", "runs", "subset")

in_r = Dialect(_PHRASES, _spell_argument, arguments=(*ARGUMENTS, *_OWN_ARGUMENTS))


def explain_argument(name: str, known: str | list[str]) -> str:
    """Return the sentences to add to R's error about an argument that is not among the `known`."""
    known = [known] if isinstance(known, str) else known
    return in_r(explain_keyword(name, known, spell=str))


def format_for_r(note: Note) -> str:
    """Return a note as R prints it: in R's words, with its severity and its code."""
    return format_note(respell_note(note, in_r))
