"""Runs the studies, resuming where they stopped, and rewrites their tables in the docs."""

from studies import coverage, paper
from studies.pages import DOCS, replace_block, requested

STUDIES = {
    "grid": coverage.grid,
    "tails": coverage.tails,
    "held-out": coverage.held_out,
    "settings": coverage.other_settings,
    "strong": coverage.strong_correlation,
    "diagonal": coverage.diagonal,
    "paper-lasso": paper.lasso,
    "paper-elastic-net": paper.elastic_net,
    "paper-rows": paper.against_rows,
}

if __name__ == "__main__":
    names = requested("python -m studies", __doc__, list(STUDIES))
    for name in names:
        text = STUDIES[name]()
        print(name, text, sep="\n", flush=True)
        page = "paper.md" if name.startswith("paper") else "coverage.md"
        replace_block(DOCS / page, name, text)
