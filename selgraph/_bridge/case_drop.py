"""The case-dropping bootstrap for R, which keeps its fields and sends them back for a report."""

from typing import Any

import pandas as pd

from selgraph._api.case_drop import CaseDrop
from selgraph._bridge.fits import restore_rows
from selgraph._bridge.wording import in_r
from selgraph._common.notes import Note, reword_note
from selgraph._figures.case_drop import compose_case_drop
from selgraph._study.case_drop import DroppedCases


def drop_cases(saved: bytes, *, rows: dict[str, Any], **options: Any) -> dict[str, object]:
    """Return the fields of R's result. `rows` holds the arguments of `restore_rows`."""
    results = restore_rows(saved, **rows)
    unit_name = results._network.data.description.design.unit_name
    dropped = results.case_drop(**options)
    dropped.notes = [reword_note(note, in_r(note)) for note in dropped.notes]
    notes = [(note.code, note.severity, str(note)) for note in dropped.notes]
    return {
        "cs": dropped.cs,
        "table": dropped.table,
        "notes": pd.DataFrame(notes, columns=["code", "severity", "text"], dtype=str),
        "seed": dropped.seed,
        "unit_name": unit_name,
        "text": repr(dropped),
        "figure": describe_figure(cs=dropped.cs, table=dropped.table, unit_name=unit_name),
    }


def describe_figure(*, cs: pd.Series, table: pd.DataFrame, unit_name: str) -> dict[str, object]:
    return vars(compose_case_drop(table, cs, unit_name))


def unpack_case_drop(
    cs: pd.Series, table: pd.DataFrame, notes: pd.DataFrame, seed: int, unit_name: str
) -> CaseDrop:
    """Rebuild the result from the fields that `drop_cases` gave to R."""
    found = DroppedCases(
        cs=cs,
        table=table,
        notes=[Note(text, code, severity) for code, severity, text in notes.to_numpy()],
        seed=int(seed),
        unit_name=unit_name,
    )
    return CaseDrop(found)
