"""The help text that several public docstrings share, and the decorator that fills it in.

A line of a docstring that holds only `%(name)s` is replaced by the fragment of that name, at the
line's own indentation. A fragment can include another in the same way.
"""

import re
import textwrap
from typing import TypeVar

_Documented = TypeVar("_Documented")

_PLACEHOLDER = re.compile(r"^(?P<indent> *)%\((?P<name>\w+)\)s$", re.MULTILINE)

FRAGMENTS: dict[str, str] = {}


def fill_docstring(documented: _Documented) -> _Documented:
    """Fill in the docstring of a function, class, class method or property, in place.

    An unknown fragment, or one that shares its line with other text, raises a ValueError. So the
    mistake shows when the package is imported.
    """
    if documented.__doc__ is None:  # `python -OO` strips docstrings
        return documented
    documented.__doc__ = _expand(documented.__doc__)
    if isinstance(documented, classmethod):  # `help` reads the function inside
        fill_docstring(documented.__func__)
    return documented


def _expand(text: str) -> str:
    expanded = _PLACEHOLDER.sub(_indent_fragment, text)
    for line in expanded.splitlines():
        if "%(" in line:
            raise ValueError(f"A docstring fragment needs a line of its own: {line.strip()!r}.")
    return expanded


def _indent_fragment(placeholder: re.Match[str]) -> str:
    name = placeholder["name"]
    if name not in FRAGMENTS:
        raise ValueError(f"There is no docstring fragment {name!r}.")
    fragment = _expand(FRAGMENTS[name].strip("\n"))
    return textwrap.indent(fragment, placeholder["indent"])


# The arguments of a model.

FRAGMENTS["communities"] = """
communities : mapping, Series or sequence, optional
    The community of each node, such as its subscale or its lobe. Give a mapping from
    nodes to labels, a mapping from labels to lists of nodes, or one label for each
    column. The bridge centralities need it.
"""

FRAGMENTS["correlation"] = """
correlation : {"pearson", "spearman", "polychoric"}, default "pearson"
    The kind of correlation that the network is built from.

    - "pearson" takes the scores as they are coded.
    - "spearman" suits skewed measurements and outliers. It converts the correlation ρ
      of the ranks to 2 sin(πρ/6), which is the correlation of normal variables with
      those ranks.
    - "polychoric" treats each ordinal column as a normal variable that was cut into
      categories. A pair gets a polychoric, polyserial or Pearson correlation, according
      to whether both, one or neither of its columns is ordinal.
ordinal : str or list of str, optional
    The names of the ordinal columns, for `correlation="polychoric"`. By default they
    are the ordered categoricals, the booleans, and the columns of whole numbers with at
    most 7 different values.
"""

FRAGMENTS["missing_choices"] = """
What to do about missing values.

- "raise" stops with an error if there are any.
- "drop", or "listwise", uses only the complete observations.
- "pairwise" uses, for each pair of nodes, the observations that have both.
- "fiml" uses full-information maximum likelihood for normal data. It is for Pearson
  correlations only.

"drop" and "pairwise" need values to be missing completely at random. "fiml" lets their
absence depend on the observed values. No choice is valid if a value is missing because
of what it would have been.
"""

FRAGMENTS["clusters"] = """
clusters : str or sequence, optional
    For observations that depend on each other, such as pupils of one school: the name
    of the column that has their cluster, or one label for each row. That column is not
    a node. Different clusters must be independent, and without clusters or a
    `design` all observations must be.
"""

FRAGMENTS["design"] = """
design : TimeSeries, Panel or Survey, optional
    How the rows were collected: as one person's time series, as the series of many
    persons, or by a weighted survey. The columns that it names are not nodes. It takes
    the place of `clusters`.
"""

FRAGMENTS["standardize"] = """
standardize : bool, default True
    Whether to scale the columns to unit variance, which the default penalty assumes.
    False is refused with Spearman and polychoric correlations, which have no units.
"""

FRAGMENTS["formula"] = """
formula : str
    The nodes on the left of `~`, and the covariates on the right, as in
    `"a + b + Q('c d') ~ age + C(site)"`. On the left, `.` is every numeric column that
    is not on the right, and `. - id` leaves one out. With Spearman or polychoric
    correlations, `.` takes ordered categoricals too. The right side is a patsy formula.
    As in statsmodels, it is run as Python code, so do not use a formula that you cannot
    trust. It may name a variable that holds a table of confounds, or a list with such a
    table for each scan. Its rows are matched by position, unless its index has the same
    labels as the data's.
"""

FRAGMENTS["subset"] = """
subset : boolean mask or list of row labels, optional
    The rows of `data` to use. By default all are used. A `design` still knows the others,
    as gaps in time or as a survey's units. For a list of scans, give a list with a mask,
    the rows' positions or None for each.
"""

FRAGMENTS["groups"] = """
groups : str, sequence or DataFrame, optional
    The name of the column that has each observation's group, or one label for each row.
    That column is not a node. Leave it out if `data` is a mapping. The groups come in
    the order of the mapping or of a categorical's categories, and are otherwise sorted.
    Or a second table: `data` is then the group "first", and this the group "second".
paired : str, sequence or bool, optional
    For the same participants measured more than once: the name of the column that
    identifies them, or one label for each row. A participant has at most one row in a
    group, and need not be in every group. If each group has a table of its own, True
    pairs their rows by position.
"""

FRAGMENTS["group_clusters"] = """
%(clusters)s
    A label that occurs in several groups is one cluster, such as a site with both
    patients and controls.
"""

FRAGMENTS["group_design"] = """
design : Panel or Survey, optional
    How the rows were collected. It takes the place of `clusters` and of `paired`: a
    person or a sampling unit that occurs in several groups is one. With a `Panel`, the
    data may be a list of tables with a group for each, or a mapping from each group to
    its list. Single time series cannot be compared.
"""

FRAGMENTS["group_standardize"] = """
standardize : bool, default True
    Leave it at True. Each group is always scaled on its own, and False is refused.
"""

# The options of `fit`.

FRAGMENTS["method"] = """
method : str, default "smle"
    How to allow for the fact that the same data select the edges and estimate them.

    - "smle", the selective maximum likelihood estimator, adds a little random noise
      before it selects, and corrects the estimates for the selection. It serves most
      questions, and works with more nodes than observations.
    - "edgewise" selects the graph of qgraph's EBICglasso, and needs no seed. Its
      intervals are for the true network, and it can show that an edge is negligible.
      It needs more observations than nodes, and does best with at least three a node.
    - "fission", data fission, uses random noise to divide the information in the data
      into a part that selects and a part that estimates. It also serves the strength of
      the whole network and `lam="ebic"`, but its intervals are mostly longer.
    - "split" selects on some of the observations, and estimates on the others.
    - "naive" (advanced) ignores the selection, so its intervals and p-values are not
      valid. It is there for comparison.
    - "polyhedral" (advanced) conditions on the selection without adding noise. It
      serves precision entries and their signed sums, but not partial correlations, and
      its intervals can be infinite. It cannot compare groups.
"""

FRAGMENTS["selection_options"] = """
lam : float, p x p matrix, "sparse" or "ebic", optional
    The penalty λ of the graphical lasso. A larger one selects fewer edges. Choose it
    before you look at any result. With p nodes, n observations that select, and σ the
    `randomization`, the default is √(2σ log(p)/n) for the methods that add noise,
    "ebic" for "edgewise", and √(log(p)/n) for the others. Such a number is divided by
    `l1_ratio`.

    - A matrix gives each pair of nodes its own penalty.
    - "sparse" is for hundreds or thousands of nodes. It is Φ⁻¹(1 - 1/(2p))
      √((1 + σ²)/n), with Φ the normal distribution function, and lets in about p/2
      edges that do not exist.
    - "ebic" tunes λ by the extended Bayesian information criterion. It is for the
      methods "edgewise", "fission", "split" and "naive".
ebic_gamma : float, default 0.5
    For `lam="ebic"`: the criterion's γ, which is `gamma` in qgraph and `tuning` in
    bootnet. A larger one selects fewer edges, and 0 gives the ordinary BIC.
l1_ratio : float, default 1.0
    The share of the penalty that is lasso, above 0 and at most 1. The rest is ridge,
    which makes it an elastic net. "edgewise" has no ridge.
randomization : float or matrix, default 0.5
    For "smle" and "fission": the standard deviation σ of the noise that is added before
    the selection. More noise leaves more information for the intervals, and less for
    the selection. A matrix (advanced) is the covariance Ω of the noise, with p(p + 1)/2
    rows and columns.
"""

FRAGMENTS["cov_type"] = """
cov_type : {"robust", "nonrobust", "elliptical", "sandwich"}, optional
    What the standard errors assume about the distribution of the data.

    - "robust" allows for data that are not normal. It moves from "elliptical" to
      "sandwich" as the sample grows.
    - "nonrobust" assumes that the data are multivariate normal.
    - "elliptical" (advanced) allows for heavy tails.
    - "sandwich" (advanced) assumes no distribution, but needs many observations.
"""

FRAGMENTS["further_fit_options"] = """
penalize_diagonal : bool, optional
    Whether the penalty also covers the diagonal of the precision matrix. By default it
    does, except under "edgewise".
split : float, default 0.5
    For `method="split"`: the share of the observations that select the edges.
seed : int, optional
    Fixes every random step. Choose it before you look at any result, report it, and
    give each sample its own. Trying seeds until a result appears makes the intervals
    invalid. By default a seed is drawn, and the results record it in `selection.seed`.
    "edgewise" needs none: it uses the seed 0 for layouts, permutations and max-t.
"""

FRAGMENTS["omega"] = """
omega : array of length p(p + 1)/2, optional
    Advanced. For "smle" and "fission": the noise ω ~ N(0, Ω) itself, in place of a
    random draw, before it is divided by √n. Its numbers run down the columns of the
    lower triangle, with the diagonal.
"""

FRAGMENTS["fit_errors"] = """
InputError
    If an option is out of range, or cannot be used with this method or these data. The
    edgewise method needs ten more observations than nodes, and a correlation matrix
    that is positive definite.
FitError
    If the graphical lasso has no solution, if the selected edges cannot be estimated
    without the penalty (as when there are too many for the sample), or if the problem
    does not fit in memory.
"""

# The arguments of tables and tests.

FRAGMENTS["alpha"] = """
alpha : float, default 0.05
    The significance level. The default gives 95% confidence intervals.
"""

FRAGMENTS["weights_choices"] = """
Whether an edge's weight is its partial correlation, or its entry in the precision
matrix (the inverse of the covariance matrix). The two have opposite signs.
"""

FRAGMENTS["weights"] = """
weights : {"pcor", "precision"}, default "pcor"
    %(weights_choices)s
"""

FRAGMENTS["optional_weights"] = """
weights : {"pcor", "precision"}, optional
    %(weights_choices)s
    The default is "pcor", except for the polyhedral method, which has only "precision".
"""

FRAGMENTS["nodes"] = """
nodes : str or list of str, optional
    The names of the nodes to use, by default all. The network is not fitted again, so
    a centrality still counts a node's edges to the nodes that are left out.
"""

FRAGMENTS["pvalue_adjustments"] = """
"holm" limits the chance of any false positive, and "fdr_bh" the expected share of false
positives among the significant results. The other methods of statsmodels'
`multipletests`, such as "bonferroni", work too, and so do R's words "BH", "BY" and
"none". These change only the p-values, so each confidence interval still holds on its
own, and not together with the others.
"""

FRAGMENTS["adjust"] = """
adjust : str, optional
    A correction for multiple testing. By default there is none.
    %(pvalue_adjustments)s
    Only "max-t" also widens the intervals so that all hold together, as they must if
    you pick an edge or a node by its estimate.
"""

FRAGMENTS["adjust_of_differences"] = """
adjust : str or None, default "fdr_bh"
    A correction for testing all pairs, or None for no correction. "max-t" is not
    offered.
    %(pvalue_adjustments)s
"""

FRAGMENTS["top"] = """
top : int, optional
    Return only this many rows: those with the largest absolute estimates, from the
    largest down. Chance helps an estimate to the top, so their confidence intervals are
    widened to allow for that ranking. The column `pvalue_adj` then has the p-values that
    go with those intervals. With `adjust`, it has that adjustment over all selected edges.
"""

FRAGMENTS["pair_options"] = """
negligible : float, default 0.1
    The size below which a partial correlation does not matter to you. Choose it before
    you look at the results.
adjust : str or None, default "fdr_bh"
    A correction for testing all pairs, or None for no correction. It is applied to the
    tests for presence and, separately, to those for negligibility. "max-t" is not
    offered.
    %(pvalue_adjustments)s
"""

FRAGMENTS["n_boot"] = """
n_boot : int, default 9999
    The number of bootstrap draws behind the test and interval of a strength, at least
    99. The bootstrap p-value of a difference cannot be below 2/(`n_boot` + 1). The
    edgewise method has no bootstrap.
"""

FRAGMENTS["n_perm"] = """
n_perm : int, default 9999
    The number of permutations, at least 19. A p-value cannot be below 1/(`n_perm` + 1).
"""

FRAGMENTS["optional_n_perm"] = """
n_perm : int, optional
    The number of permutations, at least 19. The default is 9,999, or for loaded results
    as many as were saved.
"""

FRAGMENTS["seed_of_results"] = """
seed : int, optional
    Fixes the random draws of this call. The default is the seed of the fit, so that the
    same call gives the same answer.
"""

FRAGMENTS["stability"] = """
stability : DataFrame or list of DataFrame, optional
    One or more tables from `stability`, to include with their figures.
"""

FRAGMENTS["stability_attributes"] = """
`attrs` has the `seed`, `alpha` and `adjust`, and in `runs` the number of reruns that
succeeded. The shares are of those. If conclusions depend much on the seed, a warning
says so, and `attrs["notes"]` keeps it.
"""

FRAGMENTS["n_jobs"] = """
n_jobs : int, optional
    The number of processes that work in parallel, as in joblib: by default one, and -1
    uses all cores. The numbers do not depend on it.
"""

# Centralities and hypotheses.

FRAGMENTS["node_measures"] = """
- "NS", node strength: the sum of the absolute weights of a node's edges.
- "EI", expected influence: the sum of those weights with their signs, so that positive
  and negative edges can cancel.
- "BS", bridge strength, and "BEI", bridge expected influence: the same two sums, over
  the node's edges to other communities.
- "EI2", two-step expected influence: the node's EI, plus each neighbour's EI times the
  weight of the edge to that neighbour.
- "BEI2", two-step bridge expected influence: the node's BEI, plus its influence through
  any neighbour on the nodes outside its own community.
- "SNS", signed node strength, and "SBS", signed bridge strength: as NS and BS, but each
  weight is multiplied by the sign that the selection gave it. They equal NS and BS if
  all those signs are right and are smaller otherwise, so report them under their own
  names.
- "R2", predictability: the share of the node's variance that its neighbours explain. It
  does not depend on `weights`.

A measure may also go by its name, in any spelling of bootnet, qgraph or networktools:
"strength", "ExpectedInfluence", "Bridge Strength".

The bridge measures need `communities`. Under the edgewise method, the centralities count
all pairs of nodes, and SNS and SBS are refused. Under the others they count only the
selected edges.
"""

FRAGMENTS["graph_measures"] = """
- "GS", global strength: the sum of the absolute weights of all edges.
- "GEI", global expected influence: the sum of those weights with their signs.
"""

FRAGMENTS["measures"] = """
measures : str or list of str, optional
    The centralities. By default they are NS and EI, and with communities also BS and
    BEI.

    %(node_measures)s
"""

FRAGMENTS["measure_to_plot"] = """
measure : str or list of str, default "NS"
    The centrality to draw. Several stand side by side, each in its own panel.

    %(node_measures)s
"""

FRAGMENTS["measure_to_compare"] = """
measure : str, default "NS"
    A centrality, to compare every two nodes; or "edge", to compare every two selected
    edges among `nodes`. The centralities are:

    %(node_measures)s
"""

FRAGMENTS["hypothesis_terms"] = """
A term is a partial correlation `pcor[a, b]`, an entry of the precision matrix
`theta[a, b]`, a centrality such as `NS[a]`, or a sum over the whole network. The
centralities are:

%(node_measures)s

The sums over the whole network take no node. The default method refuses them, except in
a difference between groups, so fit with `method="edgewise"` or `method="fission"`:

%(graph_measures)s
"""

FRAGMENTS["hypotheses"] = """
hypotheses : str, list of str, array R or tuple (R, q)
    Sums and differences of terms, such as `"NS[a] - NS[b]"`, `"pcor[a, b] = 0.1"` or
    `"EI[a] = EI[b] = EI[c]"`. Without `=`, the null value is 0. The Notes list the
    terms. When groups are compared, each term names its group, as in
    `"pcor[a, b | women]"` or `"GS[women]"`. For one network only, an array R with a
    column for each of `params` states that `R @ params` equals 0, or q.
"""

# The columns of tables.

FRAGMENTS["interval_columns"] = """
- `ci_lower`, `ci_upper`: the limits of the confidence interval.
- `pvalue_adj`, only with `adjust`: the p-value, corrected for testing all rows of the
  table.
"""

FRAGMENTS["coverage_columns"] = """
- `setting`, `nobs`, `target`: the method or its label, the sample size, and the target.
- `coverage`: the share of the confidence intervals that contain their population value.
  It should be near 1 - `alpha`.
- `too_low`, `too_high`: the shares that lie wholly below that value, and wholly above
  it.
- `adj_below`: the share of the estimates (`effect_adj`) that are below it. It
  is near 0.5 if they err as often upward as downward.
- `null_rejection`: among the tested effects that are absent in the population, the
  share with p ≤ `alpha`. This is the rate of false positives.
- `power`: the same share among the tested effects that are present. An edge that was
  not selected is not tested, so read this together with `recall`.
- `discoveries`: the mean number of present effects with p ≤ `alpha` in a run.
- `any_null`: the share of the runs in which some absent edge is significant.
  `any_null_holm` and `any_null_fdr_bh` are that share after those corrections. Only the
  targets "pcor", "theta" and "theta_edges" have these three.
- `length`: the median length of the intervals.
- `recall`: the mean share of the true edges that were selected.
- `edges`: the mean number of selected edges.
- `intervals`, `undefined`: how many intervals were scored, and how many could not be
  computed.
- `runs`, `failed`: the number of runs, and of those that ended in an error. The rates
  leave the failed runs out.
- `coverage_se`, `too_low_se`, `too_high_se`, `adj_below_se`, `null_rejection_se`,
  `power_se`, `any_null_se`, `any_null_holm_se`, `any_null_fdr_bh_se`: the Monte Carlo
  standard errors of those rates, which shrink with more runs.

A rate with nothing to count is NaN. `attrs["seed"]` has the seed, and
`attrs["failures"]` counts the failed runs by their reason.
"""

FRAGMENTS["study_targets"] = """
targets : str or list of str, optional
    The quantities whose intervals are checked. A method has no row for a target that it
    refuses. These are checked by default:

    - "pcor", the partial correlations of the selected edges, and "theta", their entries
      in the precision matrix together with its diagonal.
    - "pcor_strongest", the ten selected edges that are strongest in the population.
    - "NS" and "EI", and with communities "BS" and "BEI", for nodes drawn at random.
      With the ending "_diff", as in "NS_diff", the target is the difference between two
      such nodes. With "_hub" it is the node that has the most selected edges.
    %(graph_measures)s

    Only on request are the other centralities, also with "_hub"; "R2_diff" and
    "pcor_diff"; and "theta_edges", "theta_diagonal" and "theta_strongest". So are the
    ten edges with the largest estimates: "pcor_largest" with their usual intervals, and
    "pcor_top" with those of `edges(top=10)`. The centralities are:

    %(node_measures)s
"""

# Figures and files.

FRAGMENTS["layout"] = """
layout : "spring", "circle", DataFrame or array, optional
    Where the nodes go. "spring" pulls joined nodes together, and is the default up to
    500 nodes. "circle" puts them on a circle by community, and is the default beyond
    that. Coordinates have an x and a y for each node, as `layout()` returns them.
"""

FRAGMENTS["predictability"] = """
predictability : bool, default False
    Whether to draw a ring around each node for the share of its variance that its
    neighbours explain, which is "R2" in a network's `centrality`. A tick marks the
    estimate. The ring is dark up to the confidence interval, and grey along it.
"""

FRAGMENTS["network_looks"] = """
node_colors : colour, sequence or mapping, optional
    One colour for all nodes; one for each community, in the order of the key; one for each
    node; or a mapping from some communities or nodes to colours. Communities also differ
    in shape.
node_size : float, sequence or mapping, default 1
    The area of the nodes, or of each node, as a multiple of the usual one, up to 5.
edge_colors : colour, pair of colours or mapping, optional
    The colours of positive and of negative edges, in that order or under the keys
    "positive" and "negative". Negative edges stay dashed.
edge_labels : bool, default False
    Whether to write the estimate on each significant edge.
maximum : float, optional
    The absolute weight that gets the widest line, by default that of the strongest
    significant edge. Give figures the same one to compare them. No significant edge may
    exceed it.
legend : bool, default True
    Whether to draw the key. Without it, say in your caption whether the p-values were
    adjusted, and what any numbers in the nodes stand for.
"""

FRAGMENTS["long_names"] = """
long_names : mapping, Series or sequence, optional
    A text for each node, such as an item's wording, to list in a key under the network.
"""

FRAGMENTS["ax"] = """
ax : matplotlib Axes, optional
    The Axes to draw on. By default a new figure is made.
"""

FRAGMENTS["ax_for_each_measure"] = """
ax : matplotlib Axes or list of Axes, optional
    The Axes to draw on, one for each measure. By default a new figure is made.
"""

FRAGMENTS["returns_axes"] = """
matplotlib Axes
    The Axes that were drawn on. Save the figure with `ax.figure.savefig("figure.pdf")`.
"""

FRAGMENTS["returns_axes_for_each_measure"] = """
matplotlib Axes or list of Axes
    One Axes if `measure` is a single name, and otherwise a list with one for each
    measure.
"""

FRAGMENTS["path"] = """
path : str or path
    The file to write. An existing file is replaced.
"""

FRAGMENTS["tests"] = """
tests : str or list of str, optional
    Hypotheses to test and to include, written as for `t_test`.
"""

FRAGMENTS["title"] = """
title : str, optional
    The heading of the page, in place of a general one.
"""

FRAGMENTS["signed"] = """
signed : bool, default False
    Whether `weight` keeps its sign. By default it is the absolute value, because most
    graph algorithms need positive weights.
"""

FRAGMENTS["graph_attributes"] = """
Each edge has the columns of `edges()` as its attributes: `estimate`, `std_err`,
`statistic`, `pvalue`, `ci_lower` and `ci_upper`. It also has `weight`, and `sign` (1 or
-1). Each node has its `community`, if the model has communities. All selected edges are
included, whether significant or not.
"""
