"""Measures each piece of work beside its baseline, and rewrites the tables in the docs."""

import warnings

from threadpoolctl import threadpool_limits

import selgraph as sg
from benchmarks import designs, edgewise, fits, groups, kinds, large, reading, selection
from benchmarks.timing import describe_machine
from studies.pages import DOCS, replace_block, requested

# By the name of its block in docs/speed.md: the function that measures, and returns Markdown.
BENCHMARKS = {
    "fits": fits.table,
    "edgewise": edgewise.table,
    "kinds": kinds.table,
    "designs": designs.table,
    "groups": groups.table,
    "reading": reading.table,
    "selection": selection.table,
    "size": large.size_table,
    "stocks": large.stocks_table,
    "thousands": large.thousands_table,
}

if __name__ == "__main__":
    names = requested("python -m benchmarks", __doc__, list(BENCHMARKS))
    warnings.simplefilter("ignore", sg.SelgraphWarning)
    replace_block(DOCS / "speed.md", "machine", describe_machine())
    for name in names:
        with threadpool_limits(1):
            text = BENCHMARKS[name]()
        print(text, flush=True)
        replace_block(DOCS / "speed.md", name, text)
