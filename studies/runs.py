"""One seeded study, resumed from its checkpoint."""

import re
from pathlib import Path

from selgraph import simulate
from studies.populations import populations

SEED = 2026
CHECKPOINTS = Path(__file__).parent / "checkpoints"


def study(population, nobs, settings, runs, targets, truth=None):
    """Without a `truth`, the `population` is one of the usual ones."""
    table = simulate.coverage_study(
        truth or populations()[population],
        nobs,
        settings,
        runs=runs,
        targets=targets,
        seed=SEED,
        n_jobs=-1,
        checkpoint=CHECKPOINTS / (re.sub(r"[^a-zA-Z0-9]+", "-", population) + ".jsonl"),
    )
    return table.assign(population=population)
