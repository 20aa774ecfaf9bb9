"""Fits under a sampling design, beside plain fits of the same rows."""

from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import format_seconds, measure_peak_bytes, time_median
from studies import inputs
from studies.pages import markdown
from studies.processes import Cohort, Recording, filtered

PERSONS = 200
REPEATS = 7


def analyse(data: pd.DataFrame, design: object, method: str, lam: float | None) -> pd.DataFrame:
    """The work that is timed, from the rows on."""
    return sg.SelectiveGraphModel(data, design=design).fit(method, lam=lam, seed=1).edges()


def table() -> str:
    rng = np.random.default_rng(1)
    scan = Recording(process=filtered(0.72), length=1200)
    simulated = scan.draw_table(_draw_network(100), rng).filter(like="x")
    nitime = inputs.nitime().iloc[:, 3:]
    panel = _draw_panel(PERSONS, rng)
    rows = [
        _compare("Series: nitime", nitime, sg.TimeSeries()),
        _compare("Series: simulated", simulated, sg.TimeSeries()),
        _compare("The same, edgewise", simulated, sg.TimeSeries(), method="edgewise"),
        _compare(f"Panel: {PERSONS} simulated persons", panel, sg.Panel("person")),
    ]
    larger = _draw_panel(10 * PERSONS, rng)
    return f"{markdown(pd.DataFrame(rows))}\n\n{_describe_growth(panel, larger)}"


def _draw_network(n_nodes: int) -> np.ndarray:
    return sg.simulate.scale_free(n_nodes, 2, seed=1).cov.to_numpy()


def _draw_panel(n_persons: int, rng: np.random.Generator) -> pd.DataFrame:
    cohort = Cohort(recording=Recording(length=200), n_persons=n_persons)
    return cohort.draw_table(_draw_network(50), rng).drop(columns=["time", "block"])


def _compare(name: str, data: pd.DataFrame, design: object, method: str = "smle") -> dict[str, str]:
    nodes = data.drop(columns="person", errors="ignore")
    with_design = partial(analyse, data, design, method, None)
    n_edges = len(with_design())
    # EBIC counts the rows under any design, so it selects the same edges by itself.
    lam = None if method == "edgewise" else _match_penalty(nodes, n_edges)
    plain = partial(analyse, nodes, None, method, lam)
    # The two take turns, so that a change in the machine's pace meets both.
    times = [[time_median(work, 1) for work in (with_design, plain)] for _ in range(REPEATS)]
    ours, baseline = np.median(times, axis=0)
    return {
        "Data": f"{name}, {len(nodes):,} x {nodes.shape[1]}",
        "Edges": f"{n_edges}",
        "With the design": format_seconds(ours),
        "Plain fit": f"{format_seconds(baseline)}, {len(plain())} edges",
        "Times as long": f"{ours / baseline:.1f}",
    }


def _match_penalty(data: pd.DataFrame, n_edges: int) -> float:
    """Return the penalty at which a plain fit selects just so many edges, or a few fewer."""
    model = sg.SelectiveGraphModel(data)
    low = 0.001
    high = 1.0
    for _ in range(12):
        lam = np.sqrt(low * high)
        if np.triu(model.fit("fission", lam=lam, seed=1).adjacency).sum() > n_edges:
            low = lam
        else:
            high = lam
    return float(high)


def _describe_growth(panel: pd.DataFrame, larger: pd.DataFrame) -> str:
    works = [partial(analyse, data, sg.Panel("person"), "smle", None) for data in (panel, larger)]
    seconds, more_seconds = (time_median(work, 3) for work in works)
    peak, higher_peak = (measure_peak_bytes(work) for work in works)
    return (
        f"With ten times the persons, the panel takes {more_seconds / seconds:.1f} times as long. "
        f"Its peak memory grows {higher_peak / peak:.1f} times, from {peak / 1e6:.0f} MB."
    )
