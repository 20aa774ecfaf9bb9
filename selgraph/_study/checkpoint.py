"""Finished runs, one JSON line each, so that an interrupted study can go on."""

import hashlib
import json
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._study.scoring import Cell, Record, truth_of_run
from selgraph._version import __version__

_HEADER = '{"format": "selgraph study"}\n'


class Checkpoint:
    """Runs are filed under their cell's fingerprint, so a changed study never reuses them."""

    def __init__(self, path: FilePath | None) -> None:
        self._path = None if path is None else Path(path)
        self.records: dict[tuple[str, int], Record] = {}
        if self._path is None:
            return
        self._path.parent.mkdir(parents=True, exist_ok=True)
        text = self._path.read_text("ascii", errors="replace") if self._path.exists() else ""
        if text and not text.startswith(_HEADER):
            raise InputError(f"{path} exists and is not a study checkpoint. Name another file.")
        for line in text.splitlines()[1:]:
            try:
                key, run, record = json.loads(line)
            except ValueError:  # cut off by the interruption; the run is repeated
                continue
            self.records[key, run] = record
        if not text.endswith("\n"):
            self._append("\n" if text else _HEADER)

    def add(self, key: str, run: int, record: Record) -> None:
        self.records[key, run] = record
        self._append(json.dumps([key, run, record]) + "\n")

    def _append(self, text: str) -> None:
        if self._path is not None:
            with self._path.open("a", encoding="ascii") as file:
                file.write(text)


def fingerprint(cell: Cell) -> str:
    truth = truth_of_run(cell.truth, cell.seed, 0)
    communities = None if truth.communities is None else list(truth.communities)
    population = (truth.cov.to_numpy(), communities, truth._df, truth._pool, callable(cell.truth))
    design = (cell.nobs, cell.targets, cell.alpha, cell.standardize, cell.seed, __version__)
    digest = hashlib.sha256()
    for part in (*population, *design, *astuple(replace(cell.settings, seed=0))):
        if isinstance(part, np.ndarray):  # rounded, as machines differ in the last digits
            part = (part.round(9) + 0.0).tobytes()
        digest.update(repr(part).encode())
    return digest.hexdigest()[:20]
