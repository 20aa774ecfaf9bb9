"""A coverage study that is small enough to run many times."""

from selgraph import simulate


def run_small_study(truth, **options):
    options = {"runs": 6, "targets": ["pcor", "NS"], "seed": 1} | options
    return simulate.coverage_study(truth, [50, 100], ["smle", "split"], **options)
