"""A comparison of two groups, beside a permutation test that refits both each time."""

import pandas as pd

import selgraph as sg
from benchmarks.timing import seconds, show
from selgraph import r
from studies.pages import markdown, marked

N_PERM, TARGET = 1000, 100
# Seconds for one permutation.
REFITS = """
network <- function(rows) {
  suppressMessages(suppressWarnings(qgraph::EBICglasso(cor(rows[1:25]), nrow(rows))))
}
permutation <- function() lapply(split(x, sample(x$gender)), network)
invisible(permutation())
median(replicate(15, system.time(permutation())[["elapsed"]]))
"""


def table():
    survey = r.from_r(r.run("na.omit(psych::bfi[1:26])")).astype(float)

    def intervals():
        res = sg.SelectiveGroupModel(survey, "gender").fit(seed=1)
        res.edges()
        return res

    tested = seconds(lambda: intervals().invariance_test(N_PERM), 7)
    refitted = N_PERM * r.run(REFITS, x=survey)[0]
    ratio = marked(f"{refitted / tested:.0f}", refitted / tested < TARGET)
    rows = [
        ("The fit, and intervals of all differences", show(seconds(intervals, 7)), ""),
        ("The same with 1,000 permutations", show(tested), ratio),
        ("The fit and `summary()`", show(seconds(lambda: intervals().summary(), 3)), ""),
        ("1,000 refits of both groups by `qgraph::EBICglasso`, from 15", show(refitted), ""),
    ]
    return markdown(pd.DataFrame(rows, columns=["Work", "Time", f"Speed-up (target {TARGET})"]))
