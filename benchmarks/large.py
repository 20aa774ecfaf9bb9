"""Fits with thousands of parameters. Each takes minutes."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.fits import analyse
from benchmarks.timing import COLUMNS, factorisation, once, show
from selgraph._figures.style import off_screen
from studies import inputs
from studies.pages import markdown


def _traced(data, **options):
    """The results, their time and peak memory, and the time of a factorisation just after."""
    tracemalloc.start()
    start = time.perf_counter()
    results = analyse(data, **options)
    took, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    matrix = np.asfortranarray(np.eye(len(results.params)) + 0.1)
    return results, (took, peak, factorisation(matrix))


def _measured(name, data, repeats, most_factorisations, most_memory, **options):
    """The results, and the table of medians."""
    analyse(sg.simulate.chain(800, seed=1).sample(300, seed=1), lam="sparse")  # compiles every loop
    earlier = [_traced(data, **options)[1] for _ in range(repeats - 1)]
    results, last = _traced(data, **options)
    took, peak, unit = np.median([*earlier, last], axis=0)
    size = len(results.params)
    matrix = 8 * size**2
    in_time = show(took), f"one factorisation: {show(unit)}", f"{took / unit:.1f} factorisations"
    in_memory = f"{peak / 1e9:.2f} GB", f"one matrix: {matrix / 1e9:.2f} GB"
    rows = [
        (f"{name}, {size} parameters", *in_time, f"at most {most_factorisations}"),
        ("Its peak memory", *in_memory, f"{peak / matrix:.1f} matrices", f"at most {most_memory}"),
    ]
    return results, markdown(pd.DataFrame(rows, columns=COLUMNS))


def stocks():
    name = "`fit()` and `edges()`, stocks 1257 x 452"
    return _measured(name, inputs.stock_returns(), 3, 20, 5)[1]


def thousands():
    data = sg.simulate.chain(5000, seed=1).sample(1000, seed=1)
    name = '`fit(lam="sparse")` and `edges()`, a simulated chain 1000 x 5000'
    results, table = _measured(name, data, 1, 30, "8 GB", lam="sparse")
    print(table, flush=True)
    with tempfile.TemporaryDirectory() as folder, off_screen():
        page, file, picture = (Path(folder, name) for name in ("a.html", "a.selgraph", "a.png"))
        works = {
            "`summary()`": results.summary,
            "`centrality()`, 10 nodes": partial(results.centrality, nodes=list(data)[:10]),
            "`centrality()`, all nodes": results.centrality,
            "`plot_network()`, saved": lambda: results.plot_network().figure.savefig(picture),
            "`plot_edges()`, saved": lambda: results.plot_edges().figure.savefig(picture),
            "`report()`": partial(results.report, page),
            "`save()`": partial(results.save, file),
            "`load()`": partial(sg.load, file),
        }
        rows = [(work, show(once(run))) for work, run in works.items()]
        sizes = f"The report has {page.stat().st_size / 1e6:.0f} MB, and the saved file"
        sizes += f" {file.stat().st_size / 1e9:.1f} GB."
    afterwards = markdown(pd.DataFrame(rows, columns=["Then, on that fit", "Time"]))
    return f"{table}\n\n{afterwards}\n\n{sizes}"


def by_nodes():
    """Chains of growing length, with either penalty."""
    rows = []
    for n_nodes in (250, 500, 2000):
        data = sg.simulate.chain(n_nodes, seed=1).sample(1000, seed=1)
        rows.append((n_nodes, _outcome(data, None), _outcome(data, "sparse")))
    return markdown(pd.DataFrame(rows, columns=["Nodes", "Default", '`lam="sparse"`']))


def _outcome(data, lam):
    start = time.perf_counter()
    try:
        outcome = f"{len(analyse(data, lam=lam).params)} parameters in"
    except sg.FitError:
        outcome = "Refused for memory after"
    return f"{outcome} {show(time.perf_counter() - start)}"
