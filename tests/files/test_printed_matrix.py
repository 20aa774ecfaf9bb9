"""Correlation tables as papers print them, and covariance matrices that look like them."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._data.provenance import Log
from tests.files.examples import xlsx

NAMES = ["Worry", "Low mood", "Rest", "Hope"]
CORRELATIONS = np.array(
    [[1, 0.5, -0.3, 0.1], [0.5, 1, -0.2, 0.05], [-0.3, -0.2, 1, 0.4], [0.1, 0.05, 0.4, 1]]
)
ALPHAS = [0.83, 0.76, 0.91, 0.68]
DEVIATIONS = [5.21, 3.48, 7.02, 2.96]

NUMBERED = """Variable,1,2,3,4
1. Worry,—,,,
2. Low mood,.50**,—,,
3. Rest,-.30**,-.20*,—,
4. Hope,.10,.05,.40**,—
"""
WITH_MEANS = """Variable,M,SD,1,2,3,4
1. Worry,12.1,5.21,—,,,
2. Low mood,8.4,3.48,.50**,—,,
3. Rest,20.3,7.02,-.30**,-.20*,—,
4. Hope,9.9,2.96,.10,.05,.40**,—
"""
NAMED = """,Worry,Low mood,Rest,Hope
Worry,1,,,
Low mood,.50,1,,
Rest,-.30,-.20,1,
Hope,.10,.05,.40,1
"""
MEANS_BELOW = "Mean,12.1,8.4,20.3,9.9\nSD,5.21,3.48,7.02,2.96\nCronbach's α,.83,.76,.91,.68\n"


def without_last_column(text):
    return "".join(line.rpartition(",")[0] + "\n" for line in text.splitlines())


def with_columns(text, *columns):
    lines = zip(text.splitlines(), *columns, strict=True)
    return "".join(",".join(cells) + "\n" for cells in lines)


def with_diagonal(text, cells):
    return text.replace("—", "{}").format(*cells)


def program_output(*statistics, before=""):
    """A line for each variable and statistic. One that is named with a capital is a coefficient."""
    lines = ["Correlations", ("," if before else "") + ",," + ",".join(NAMES)]
    for name, correlations in zip(NAMES, CORRELATIONS, strict=True):
        for statistic in statistics:
            cells = map(str, correlations) if statistic[0].isupper() else ["< .001", *"999"]
            label = name if statistic == statistics[0] else ""
            lines.append(before + ",".join([label, statistic, *cells]))
            before = "," if before else ""
    return "\n".join(lines) + "\n**. Significant at the 0.01 level.\n"


TABLES = {
    "SPSS": program_output("Pearson Correlation", "sig. (2-tailed)", "n"),
    "SPSS, ranks": program_output("Correlation Coefficient", "n", before="Spearman's rho,"),
    "JASP": program_output("n", "Pearson's r", "p-value").replace("1.0", "—"),
    "p-values in brackets": re.sub(r"(\.\d\d\**)", r"\1 (p < .01)", NUMBERED),
    "intervals in brackets": re.sub(r"(-?\.\d\d)", r'"\1 [-.61, .72]"', NAMED),
    "decimal commas and a note": with_diagonal(WITH_MEANS, ["(.8)"] * 4)
    .replace(",", ";")
    .replace(".", ",")
    .replace(", ", ". ")
    + "Anmerkung. N = 212. * p < ,05. ** p < ,01",
    "a title, and names only beside": "My table\n" + NAMED.partition("\n")[2],
    "means before": WITH_MEANS,
    "means after": with_columns(
        NUMBERED, ["M (SD)", *["3.1 (0.8)"] * 4], ["Scale", *["1–5"] * 4], ["N", *["212"] * 4]
    ),
    "means after names": with_columns(NAMED, ["Mean", *"3456"], ["Std. Dev.", *"1212"]),
    "means with longer names": with_columns(NAMED, ["Mean score", *"3456"]),
    "a column fewer, with a corner": "Scale" + without_last_column(NAMED),
    "ragged, with a space on each line": "The variable,1,2,3,4\n"
    + "\n".join(line.rstrip(",") for line in NUMBERED.splitlines()[1:]).replace("Low m", "Low_m"),
    "spaces, without numbers": re.sub(r"[1-4]\. ", "", WITH_MEANS).replace(",", " "),
    "means below": NUMBERED + MEANS_BELOW,
    "means below names": NAMED + MEANS_BELOW,
    "means below bare numbers": NAMED.replace("Worry,Low mood,Rest,Hope", "1,2,3,4") + MEANS_BELOW,
    "a column fewer": without_last_column(WITH_MEANS),
    "a column fewer, with ones": without_last_column(WITH_MEANS.replace("—", "1.00")),
    "a column fewer, with names": without_last_column(NAMED),
    "a row and a column fewer": without_last_column(NAMED.replace("Worry,1,,,\n", "")).replace(
        ",1", ","
    ),
    "upper triangle": "Measure,M,2,3,4\n1. Worry,3,.5,-.3,.1\n2. Low mood,4,,-.2,.05\n"
    "3. Rest,5,,,.4\n4. Hope,6,,,\n",
    "ragged": "\n".join(line.rstrip(",") for line in WITH_MEANS.splitlines()),
    "numbers with points": WITH_MEANS.replace("1,2,3,4", "1.,2.,3.,4."),
    "numbers in brackets": WITH_MEANS.replace("1,2,3,4", "(1),(2),(3),(4)"),
    "numbers in their own column": "No.," + WITH_MEANS.replace(". ", ","),
    "numbered rows under names": NUMBERED.replace("1,2,3,4", ",".join(NAMES)),
    "subheadings": WITH_MEANS.replace("1. W", "Symptoms\n1. W").replace("3. R", "Assets\n3. R"),
    "title and notes": "Table 2\nMeans and correlations\n"
    + WITH_MEANS
    + "Note. N = 212, after exclusions.\nM = mean.\n*p < .05, **p < .01\n",
    "title with commas": "Table 2. Means, deviations, and correlations\n" + WITH_MEANS,
    "two lines of headings": WITH_MEANS.replace("SD,1", "SD,Correlations\n,,,1"),
    "a heading over the names": "Scale,Symptoms,,Assets,\n" + NAMED,
    "intervals": WITH_MEANS.replace("3. Rest", ',,,"[.39, .59]",,,\n3. Rest'),
    "daggers": WITH_MEANS.replace(".10", ".10†").replace(".05", ".05 ns").replace("*,", "*‡,"),
    "spaces": WITH_MEANS.replace(",", " ") + "Note. * p < .05",
    "decimal commas": WITH_MEANS.replace(",", ";").replace(".", ",").replace(", ", ". "),
    "some reliabilities": with_diagonal(WITH_MEANS, ["-", ".76", "", ".68"]),
    "workbook": xlsx([line.split(",") for line in WITH_MEANS.splitlines()]),
    **{f"minus {sign!r}": WITH_MEANS.replace("-", sign) for sign in ("−", "–", "- ")},
    **{f"dash {dash!r}": WITH_MEANS.replace("—", dash) for dash in ("−", "---", "", "1")},
    **{
        f"reliabilities in {brackets}": with_diagonal(WITH_MEANS, map(brackets.format, ALPHAS))
        for brackets in ("({})", "[{}]", "{{{}}}", "(α = {})")
    },
}


def printed(matrix, diagonal=None, *, is_triangle=False, corner=""):
    table = pd.DataFrame(np.array(matrix), pd.Index(NAMES, name=corner), NAMES)
    if diagonal is not None:
        table = table.mask(np.eye(4, dtype=bool), np.diag(diagonal))
    if is_triangle:
        table = table.where(np.tri(4, dtype=bool))
    return table.to_csv()


def covariances(variances):
    return CORRELATIONS * np.sqrt(np.outer(variances, variances))


@pytest.mark.parametrize("layout", TABLES)
def test_each_layout_gives_the_correlations(saved, silence, layout):
    found = sg.read_matrix(saved(TABLES[layout]))
    assert_allclose(found, CORRELATIONS)
    assert [name.lstrip("1234. ").replace("_", " ") for name in found] == NAMES


def test_what_was_left_out_is_named(saved):
    found = sg.read_matrix(saved(WITH_MEANS))
    notes = {note.code: note for note in Log.from_frames([found]).list_notes(list(found))}
    assert "'M', 'SD'" in notes["descriptives-left-out"]


@pytest.mark.parametrize("header", ["X,M,N,alpha", "1,2,3,4"])
def test_a_variable_may_have_the_name_of_a_statistic(saved, silence, header):
    text = f",{header}\nX,1\nM,.5,1\nN,-.3,-.2,1\nalpha,.1,.05,.4,1\n"
    found = sg.read_matrix(saved(text))
    assert list(found) == ["X", "M", "N", "alpha"]
    assert_allclose(found, CORRELATIONS)


@pytest.mark.parametrize("corner", ["N", None])
@pytest.mark.parametrize(
    "names", [["alpha", "beta", "mean", "N"], ["10 m walk", "6 min walk", "2 back", "Notes taken"]]
)
def test_unusual_names_do_not_change_covariances(saved, silence, names, corner):
    matrix = pd.DataFrame(covariances(np.sqrt(ALPHAS)), pd.Index(names, name=corner), names)
    for text in (matrix.to_csv(), matrix.to_csv(index=False), matrix.to_csv(header=False)):
        assert_allclose(sg.read_matrix(saved(text)), matrix)


def test_decimal_numbers_may_name_the_variables(saved, silence):
    names = ["0.25", "0.5", "0.75", "0.9"]
    found = sg.read_matrix(saved(pd.DataFrame(CORRELATIONS, names, names).to_csv()))
    assert list(found) == names
    assert_allclose(found, CORRELATIONS)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        (with_diagonal(NUMBERED, ALPHAS), "stars"),
        (with_diagonal(NUMBERED, DEVIATIONS), "stars"),
        (printed(CORRELATIONS, ALPHAS).replace("0.5", "0.5**"), "stars"),
        (with_diagonal(WITH_MEANS.replace("*", ""), ALPHAS), "squares are not on its diagonal"),
        (printed(CORRELATIONS, ALPHAS) + "Note: roots of the AVE in bold", "title or note"),
        (printed(CORRELATIONS, np.negative(ALPHAS)), "negative diagonal"),
    ],
)
def test_a_diagonal_among_correlations_is_replaced(saved, text, sign):
    with pytest.warns(sg.SelgraphWarning, match=f"{sign}.*replaced with ones"):
        assert_allclose(sg.read_matrix(saved(text)), CORRELATIONS)


@pytest.mark.parametrize("is_triangle", [False, True])
@pytest.mark.parametrize(
    "diagonal",
    [
        ALPHAS,
        DEVIATIONS,
        np.sqrt(ALPHAS).round(3),
        [0.92, 1.13, 0.87, 1.31],
        np.array(DEVIATIONS) + np.pi / 100,
        np.array(ALPHAS) / np.pi,
    ],
)
def test_a_diagonal_that_may_be_either_gets_a_warning(saved, diagonal, is_triangle):
    text = printed(CORRELATIONS, diagonal, is_triangle=is_triangle)
    with pytest.warns(sg.SelgraphWarning, match="Replace the diagonal with ones"):
        assert_allclose(np.diag(sg.read_matrix(saved(text))), diagonal)


@pytest.mark.parametrize(
    "text",
    [
        printed(covariances(ALPHAS).round(2), corner="Covariances"),
        "Covariance matrix\n" + printed(covariances(ALPHAS).round(2)).replace("0.4,", "0.4*,"),
        printed(covariances(ALPHAS).round(2)) + "SD,0.91,0.87,0.95,0.82",
    ],
)
def test_a_table_can_show_that_it_holds_covariances(saved, silence, text):
    assert_allclose(sg.read_matrix(saved(text)), covariances(ALPHAS).round(2))


@pytest.mark.parametrize("is_triangle", [False, True])
@pytest.mark.parametrize(
    "matrix",
    [
        covariances(np.sqrt(ALPHAS)),
        covariances(np.sqrt([0.9, 1.2, 1.1, 0.8])).round(4),
        covariances([0.021, 0.034, 0.018, 0.04]).round(3),
        covariances(DEVIATIONS).round(2),
        covariances([2, 1, 1, 3]).round(2),
    ],
)
def test_plain_covariances_are_read_in_silence(saved, silence, matrix, is_triangle):
    assert_allclose(sg.read_matrix(saved(printed(matrix, is_triangle=is_triangle))), matrix)


TWO_GROUPS = np.tril(CORRELATIONS) + np.triu(CORRELATIONS + 0.07, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (printed(TWO_GROUPS), "one group above the diagonal.*0.57 above and 0.5 below"),
        (printed(TWO_GROUPS).replace("1.0", "—") + MEANS_BELOW, "one group above the diagonal"),
        (NUMBERED.replace("-.30**", "(.30)"), "'3. Rest' and '1. Worry' is in brackets"),
        (printed(CORRELATIONS) + "Total,1.3,1.35,.9,1.55", "5 rows, and names for only 4"),
        (NAMED.replace("\nRest", "\nSleep"), "such as 'Sleep' and 'Rest'"),
        (",1,2\n2. Rest,.3,\n3. Hope,.1,.4\n", "counts 3 variables, and names 2"),
        (NUMBERED.partition("4. Hope")[0], "counts 4 variables, and names 3"),
        (with_columns(NAMED, ["Loading", *"3456"]), "Delete the column 'Loading'"),
        (NAMED.replace("Worry,1,,,\n", ""), "'Worry', or give that variable a line"),
        (",2,3\nWorry,.3,.1\nRest,,.4\n", "counts 3 variables, and names 2"),
        (",1,2\nRest,.3*,\nHope,.1,.4**\n", "in the place of the diagonal look like correlations"),
        (",a,b,c\na,4\nb,2,-\nc,3,1,5\n", "too large for correlations"),
        (NUMBERED.replace(",.", ",").replace("-.", "-"), "Divide the numbers by 100"),
        (program_output("Pearson's r", "Spearman's rho"), "several coefficients"),
        (program_output("Kendall's Tau B", "p-value"), "Kendall's tau"),
        ("a,b,c\n" + "1,5,2\n4,2,2\n" * 10, "without nobs=.*20 of them, and only 3"),
        ("id,hand,a\n" + "p1,r,2\np2,l,3\n" * 10, "look like observations"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused_with_the_cause(saved, text, message):
    with pytest.raises(sg.InputError, match=message):
        sg.read_matrix(saved(text))
