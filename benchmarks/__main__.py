"""Measures each piece of work beside its baseline, and rewrites the tables in the docs."""

import warnings

from threadpoolctl import threadpool_limits

import selgraph as sg
from benchmarks import fits, groups, kinds, large, reading, selection
from benchmarks.timing import machine
from studies.pages import DOCS, replace_block, requested

BENCHMARKS = {
    "fits": fits.table,
    "kinds": kinds.table,
    "groups": groups.table,
    "reading": reading.table,
    "selection": selection.table,
    "size": large.by_nodes,
    "stocks": large.stocks,
    "thousands": large.thousands,
}

if __name__ == "__main__":
    names = requested("python -m benchmarks", __doc__, list(BENCHMARKS))
    warnings.simplefilter("ignore", sg.SelgraphWarning)
    replace_block(DOCS / "speed.md", "machine", machine())
    for name in names:
        with threadpool_limits(1):
            text = BENCHMARKS[name]()
        print(text, flush=True)
        replace_block(DOCS / "speed.md", name, text)
