"""Measures each piece of work beside its baseline, and rewrites the tables in the docs."""

import argparse
import warnings

from threadpoolctl import threadpool_limits

import selgraph as sg
from benchmarks import fits, selection
from benchmarks.timing import machine
from studies.pages import DOCS, replace_block

BENCHMARKS = {"fits": fits.table, "selection": selection.table, "size": fits.size_limit}

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    warnings.simplefilter("ignore", sg.SelgraphWarning)
    replace_block(DOCS / "speed.md", "machine", machine())
    for name in names:
        with threadpool_limits(None if name == "size" else 1):
            text = BENCHMARKS[name]()
        print(text, flush=True)
        replace_block(DOCS / "speed.md", name, text)
