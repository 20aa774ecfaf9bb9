"""Every call of ours on the page for bootnet's users runs."""

import re

import pytest

from tests.helpers.paths import ROOT

PAGE = (ROOT / "docs/bootnet.md").read_text("utf-8")
# What the page takes its reader to have.
VARIABLES = """
data <- simulate_from_graph(igraph::make_ring(6), nobs = 200, seed = 1)
data[] <- lapply(data, function(values) findInterval(scale(values), c(-1, 0, 1)))
names(data) <- letters[1:6]
subscales <- list(first = 1:3, second = 4:6)
wording <- paste("Item", 1:6)
t1 <- data[1:100, ]
t2 <- data[101:200, ]
other <- selgraph(t1, method = "edgewise")
"""
BLOCK_OR_SPAN = re.compile(r"```r\n(?P<block>.*?)```|`(?P<span>[^`\n]+)`", re.DOTALL)


def list_our_code(page):
    """Return the blocks, and the calls that are not in a table's column of other packages' code."""
    without_theirs = re.sub(r"^\|[^|]*\|", "", page, flags=re.MULTILINE)
    pieces = [match["block"] or match["span"] for match in BLOCK_OR_SPAN.finditer(without_theirs)]
    return [code for code in pieces if re.search(r"[($]", code)]


@pytest.mark.r
def test_each_call_runs(r):
    calls = list_our_code(PAGE)
    assert "cases$cs" in calls
    assert "corStability(cases)" not in calls
    script = """
        scope <- new.env()
        pdf(NULL)
        on_error <- function(code) function(error) stop(code, ": ", conditionMessage(error))
        values <- lapply(c(variables, calls), function(code) {
          tryCatch(suppressWarnings(eval(parse(text = code), scope)), error = on_error(code))
        })
        dev.off()
        sum(vapply(values, is.null, logical(1)))
    """
    assert r.from_r(r.run(script, variables=VARIABLES, calls=calls)) == 0
