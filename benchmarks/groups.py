"""A comparison of two groups, beside a permutation test that refits both each time."""

import pandas as pd

import selgraph as sg
from benchmarks.timing import format_seconds, time_median
from selgraph import r
from studies.pages import markdown, marked

N_PERM = 1000
TARGET_SPEED_UP = 100
# Seconds for one permutation.
REFITS = """
network <- function(rows) {
  suppressMessages(suppressWarnings(qgraph::EBICglasso(cor(rows[1:25]), nrow(rows))))
}
permutation <- function() lapply(split(x, sample(x$gender)), network)
invisible(permutation())
median(replicate(15, system.time(permutation())[["elapsed"]]))
"""


def table() -> str:
    survey = r.from_r(r.run("na.omit(psych::bfi[1:26])")).astype(float)

    def compare_groups() -> sg.SelectiveGroupResults:
        results = sg.SelectiveGroupModel(survey, "gender").fit(seed=1)
        results.edges()
        return results

    test_time = time_median(lambda: compare_groups().invariance_test(N_PERM), repeats=7)
    refits_time = N_PERM * r.run(REFITS, x=survey)[0]
    fit_time = time_median(compare_groups, repeats=7)
    summary_time = time_median(lambda: compare_groups().summary(), repeats=3)

    speed_up = refits_time / test_time
    speed_up_cell = marked(f"{speed_up:.0f}", speed_up < TARGET_SPEED_UP)
    refits = "1,000 refits of both groups by `qgraph::EBICglasso`, from 15"
    rows = [
        ("The fit, and intervals of all differences", format_seconds(fit_time), ""),
        ("The same with 1,000 permutations", format_seconds(test_time), speed_up_cell),
        ("The fit and `summary()`", format_seconds(summary_time), ""),
        (refits, format_seconds(refits_time), ""),
    ]
    headings = ["Work", "Time", f"Speed-up (target {TARGET_SPEED_UP})"]
    return markdown(pd.DataFrame(rows, columns=headings))
