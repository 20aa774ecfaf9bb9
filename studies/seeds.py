"""What one seed does to two samples."""

import warnings

import numpy as np
import pandas as pd

import selgraph as sg
from studies.pages import markdown, rate
from studies.populations import populations

_PAIRS = 500


def _edges(truth, rows_seed, seed):
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        edges = sg.SelectiveGraphModel(truth.sample(200, rows_seed)).fit(seed=seed).edges()
    edges = edges.set_index(["node1", "node2"])
    return set(edges.index), set(edges.index[edges["pvalue"] <= 0.05])


def _share(counts):
    again, first = np.transpose(counts)
    share = again.sum() / first.sum()
    return rate(share, np.std(again - share * first, ddof=1) * np.sqrt(len(first)) / first.sum())


def one_seed():
    truth, rows = populations()["no edges"], []
    firsts = [_edges(truth, run, run) for run in range(_PAIRS)]
    for seeds, step in (("The same", 0), ("Different", _PAIRS)):
        seconds = [_edges(truth, _PAIRS + run, step + run) for run in range(_PAIRS)]
        row = {"Seeds": seeds}
        for k, heading in enumerate(["Selected again", "Significant again"]):
            pairs = zip(firsts, seconds, strict=True)
            row[heading] = _share([(len(one[k] & two[k]), len(one[k])) for one, two in pairs])
        rows.append(row)
    return markdown(pd.DataFrame(rows))
