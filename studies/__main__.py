"""Runs the studies, resuming where they stopped, and rewrites their tables in the docs."""

from studies import (
    coverage,
    designs,
    edgewise,
    families,
    groups,
    kinds,
    paper,
    screening,
    seeds,
    sparse,
    strengths,
)
from studies.pages import DOCS, replace_block, requested

STUDIES = {
    "default": coverage.default,
    "no-edges": coverage.no_edges,
    "few-rows": coverage.few_rows,
    "targets": coverage.further_targets,
    "predictability": coverage.predictability,
    "whole-graph": coverage.whole_graph,
    "strengths": strengths.coverage,
    "simultaneous": families.simultaneous,
    "wald": families.wald,
    "one-seed": seeds.one_seed,
    "settings": coverage.other_settings,
    "sparse": sparse.beside_default,
    "sparse-outliers": sparse.outliers,
    "ranked": edgewise.ranked_by_default,
    "edgewise-edges": edgewise.edges,
    "edgewise-sums": edgewise.sums,
    "edgewise-compared": edgewise.compared,
    "edgewise-kinds": edgewise.other_kinds,
    "edgewise-groups": edgewise.groups,
    "data-clustered": kinds.clustered,
    "data-incomplete": kinds.incomplete,
    "data-ordinal": kinds.ordinal,
    "data-combined": kinds.combined,
    "data-real": kinds.real_rows,
    "data-no-edges": kinds.no_edges,
    "data-methods": kinds.other_methods,
    "data-sparse": kinds.sparse_tables,
    "data-counts": kinds.skewed_counts,
    "designs-series": designs.series,
    "designs-strangers": designs.strangers,
    "designs-panels": designs.panels,
    "designs-surveys": designs.surveys,
    "designs-methods": designs.other_methods,
    "designs-families": designs.families,
    "designs-groups": designs.groups,
    "designs-warning": designs.warning,
    "screening-installed": screening.installed,
    "screening-subsamples": screening.subsamples,
    "groups-errors": groups.errors,
    "groups-brains": groups.brains,
    "groups-designs": groups.designs,
    "groups-power": groups.power,
    "groups-intervals": groups.intervals,
    "paper-barrier": coverage.barrier,
    "paper-lasso": paper.lasso,
    "paper-elastic-net": paper.elastic_net,
    "paper-rows": paper.against_rows,
}
PAGES = {
    "paper": "paper.md",
    "data": "data.md",
    "designs": "design-coverage.md",
    "edgewise": "edgewise-coverage.md",
    "groups": "groups.md",
    "one": "choosing.md",
    "screening": "screening.md",
    "sparse": "large.md",
}

if __name__ == "__main__":
    names = requested("python -m studies", __doc__, list(STUDIES))
    for name in names:
        text = STUDIES[name]()
        print(name, text, sep="\n", flush=True)
        page = PAGES.get(name.partition("-")[0], "coverage.md")
        replace_block(DOCS / page, name, text)
