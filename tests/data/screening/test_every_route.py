"""Each kind of bad table gets its note or its refusal, by whichever route it reaches a model."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from selgraph._cli.main import main
from tests.helpers.mixed_tables import draw_likert_items

N_ROWS = 240
NODES = ["q1", "q2", "q3", "q4", "q5"]


def draw_measurements(rng, n_rows=N_ROWS):
    values = rng.normal(size=(n_rows, len(NODES))) + 0.6 * rng.normal(size=(n_rows, 1))
    return pd.DataFrame(values.round(3), columns=NODES)


def draw_items(rng):
    return draw_likert_items(N_ROWS, len(NODES), seed=rng.integers(2**31), loading=0.75)


def with_sum_score(rng):
    items = draw_items(rng)
    return items.assign(q5=items["q1"] + items["q2"] - items["q3"])


def with_rounded_mean(rng):
    items = draw_items(rng)
    return items.assign(q5=items[["q1", "q2", "q3"]].mean(axis=1).round(2))


def as_shares_without_one(rng):
    amounts = rng.lognormal(sigma=0.4, size=(N_ROWS, len(NODES) + 1))
    shares = 100 * amounts / amounts.sum(axis=1, keepdims=True)
    return pd.DataFrame(shares.round(2), columns=[*NODES, "rest"])


def with_repeated_subjects(rng):
    subjects = rng.permutation(N_ROWS) % 20
    visits = draw_measurements(rng) + rng.normal(size=(20, len(NODES))).round(3)[subjects]
    return visits.assign(subject=[f"p{number}" for number in subjects])


def as_imputations(rng):
    original = draw_measurements(rng, N_ROWS // 4)
    is_imputed = rng.random(original.shape) < 0.15
    copies = [original.mask(is_imputed, draw_measurements(rng, len(original))) for _ in range(4)]
    return pd.concat(copies, ignore_index=True)


def as_numbered_imputations(rng):
    numbered = as_imputations(rng).assign(imputation=np.arange(N_ROWS) // (N_ROWS // 4) + 1)
    return numbered.iloc[rng.permutation(N_ROWS)].reset_index(drop=True)


def with_dont_know(rng):
    items = draw_likert_items(N_ROWS, len(NODES), seed=rng.integers(2**31), loading=0.4)
    items.loc[rng.random(N_ROWS) < 0.2] = 6
    return items


def with_nominal_node(rng):
    category = rng.integers(4, size=N_ROWS)
    measurements = draw_measurements(rng)
    return measurements.assign(q1=measurements["q1"] + 3 * np.isin(category, [0, 3]), q5=category)


def with_missing_code(rng):
    measurements = draw_measurements(rng)
    return measurements.assign(q2=measurements["q2"].mask(np.arange(N_ROWS) % 23 == 0, -99))


def with_row_numbers(rng):
    return draw_measurements(rng).assign(q5=np.arange(N_ROWS) + 1)


# What each table must draw: a note's code, or words of the error.
BAD_TABLES = {
    with_sum_score: "perfectly collinear",
    with_rounded_mean: "but for its rounding",
    as_shares_without_one: "shares-of-a-whole",
    with_repeated_subjects: "repeated-subjects",
    as_imputations: "stacked-imputations",
    as_numbered_imputations: "stacked-imputations",
    with_dont_know: "category-out-of-order",
    with_nominal_node: "A wrong order makes false edges",
    with_missing_code: "missing-value-code",
    with_row_numbers: "identifier-as-node",
}
CLEAN_TABLES = [draw_measurements, draw_items]


@dataclass(frozen=True)
class Route:
    """The arguments of a model, and whether it has missing values, a covariate or groups."""

    options: dict = field(default_factory=dict)
    share_missing: float = 0
    covariate: str = "1"
    has_groups: bool = False

    def __call__(self, table, tmp_path, capsys):
        rng = np.random.default_rng(2)
        is_missing = rng.random((len(table), len(NODES))) < self.share_missing
        table[NODES] = table[NODES].mask(is_missing)
        table = table.assign(age=rng.normal(size=len(table)), site=np.arange(len(table)) % 31)
        formula = f"{' + '.join(NODES)} ~ {self.covariate}"
        if self.has_groups:
            other = draw_measurements(rng).assign(age=0.0, site=0)
            both = pd.concat([table.assign(arm="bad"), other.assign(arm="clean")])
            return sg.SelectiveGroupModel.from_formula(formula, both, "arm", **self.options)
        return sg.SelectiveGraphModel.from_formula(formula, table, **self.options)


def through_the_command_line(table, tmp_path, capsys):
    """The columns that are no nodes come from a second file, in another order."""
    table = table.assign(age=np.sin(np.arange(len(table))))
    table.index = pd.Index([f"s{row}" for row in table.index], name="sample_id")
    table[NODES].to_csv(tmp_path / "nodes.csv")
    table.drop(columns=NODES).iloc[::-1].to_csv(tmp_path / "rest.csv")
    files = [str(tmp_path / "nodes.csv"), "--covariates", str(tmp_path / "rest.csv")]
    main(["fit", *files, "--formula", ". ~ age", "--method", "naive"])
    return capsys.readouterr().err


ROUTES = {
    "complete": Route(),
    "dropped": Route({"missing": "drop"}, share_missing=0.005),
    "pairwise": Route({"missing": "pairwise"}, share_missing=0.06),
    "fiml": Route({"missing": "fiml"}, share_missing=0.06),
    "spearman": Route({"correlation": "spearman"}),
    "polychoric": Route({"correlation": "polychoric"}),
    "covariate": Route({"missing": "pairwise"}, share_missing=0.06, covariate="age"),
    "clusters": Route({"clusters": "site"}),
    "series": Route({"design": sg.TimeSeries()}),
    "survey": Route({"design": sg.Survey(1 + np.arange(N_ROWS) % 2)}),
    "groups": Route(has_groups=True),
    "command line": through_the_command_line,
}


def hear(route, table, tmp_path, capsys):
    """Return all that the user is told, as warnings, as an error or on the command line."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sg.SelgraphWarning)
        try:
            outcome = route(table, tmp_path, capsys)
        except sg.InputError as error:
            return str(error)
    return outcome if isinstance(outcome, str) else " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("draw", BAD_TABLES)
def test_a_bad_table_is_caught_on_every_route(draw, route, tmp_path, capsys):
    table = draw(np.random.default_rng(1))
    assert BAD_TABLES[draw] in hear(ROUTES[route], table, tmp_path, capsys)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("draw", CLEAN_TABLES)
def test_a_clean_table_passes_on_every_route(draw, route, tmp_path, capsys):
    heard = hear(ROUTES[route], draw(np.random.default_rng(1)), tmp_path, capsys)
    assert not [finding for finding in BAD_TABLES.values() if finding in heard]
    assert "error" not in heard


@pytest.mark.r
@pytest.mark.parametrize("draw", BAD_TABLES)
def test_a_bad_table_is_caught_in_r(r, draw):
    code = """tryCatch(
        paste(suppressWarnings(selgraph(~ q1 + q2 + q3 + q4 + q5, table, method = "naive"))$notes,
              collapse = " "),
        selgraph_input_error = conditionMessage
    )"""
    assert BAD_TABLES[draw] in r.from_r(r.run(code, table=draw(np.random.default_rng(1))))
