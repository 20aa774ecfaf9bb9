"""Finished runs, one JSON line each, so that an interrupted study can go on."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._methods.settings import Settings
from selgraph._study.scoring import Cell, Record, draw_truth
from selgraph._version import __version__

_HEADER = '{"format": "selgraph study"}\n'


class Checkpoint:
    """The records of finished runs, by their cell's fingerprint and their number.

    A changed study has other fingerprints, so it never reuses them. Without a path, the records
    are kept in memory only.
    """

    def __init__(self, path: FilePath | None) -> None:
        self.records: dict[tuple[str, int], Record] = {}
        self._path = None if path is None else Path(path).expanduser()
        if self._path is not None:
            self._resume(self._path)

    def add(self, key: str, run: int, record: Record) -> None:
        self.records[key, run] = record
        self._append(json.dumps([key, run, record]) + "\n")

    def _resume(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        text = path.read_text("ascii", errors="replace") if path.exists() else ""
        if not text:
            self._append(_HEADER)
            return
        if not text.startswith(_HEADER):
            raise InputError(f"Name another file. {path} exists, and is not a study checkpoint.")
        for line in text.splitlines()[1:]:
            try:
                key, run, record = json.loads(line)
            except ValueError:  # cut off by the interruption; the run is repeated
                continue
            self.records[key, run] = record
        if not text.endswith("\n"):
            self._append("\n")

    def _append(self, text: str) -> None:
        if self._path is not None:
            with self._path.open("a", encoding="ascii") as file:
                file.write(text)


def fingerprint(cell: Cell) -> str:
    """A hash of all that decides the runs of a cell. Any change here voids existing files."""
    truth = draw_truth(cell.truth, cell.seed, run=0)
    communities = None if truth.communities is None else list(truth.communities)
    population = [truth.cov.to_numpy(), communities, truth._df, truth._pool, callable(cell.truth)]
    study = [cell.nobs, cell.targets, cell.alpha, cell.standardize, cell.seed, __version__]
    settings = asdict(cell.method.reseed(0).settings)  # each run has a seed of its own
    if settings["ebic_gamma"] == Settings.ebic_gamma:
        del settings["ebic_gamma"]  # files from before this option stay valid

    digest = hashlib.sha256()
    for part in (*population, *study, *settings.values()):
        if isinstance(part, np.ndarray):
            # Machines differ in the last digits, and adding 0 turns -0 into 0.
            part = (part.round(9) + 0.0).tobytes()
        digest.update(repr(part).encode())
    return digest.hexdigest()[:20]
