"""Signs that rows are not independent: copies of a row, and subjects with several."""

import re
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from selgraph._common.types import Floats, Ints
from selgraph._data.known_names import LIKELY_IDENTIFIER

_VISIT = re.compile(r"^.+\.long\.|_ses-[^_]+")  # in FreeSurfer's and BIDS's ids
_LEAST_COPIES, _LEAST_SUBJECTS, _MOST_VISITS = 3, 10, 100
_LEADING_COLUMNS = 20  # where subjects and visits are sought, whatever their names
_CLASHES_EXPECTED = 12  # unrelated columns have none about once in 160,000 times


def copied_row_notes(values: Floats) -> list[str]:
    """Answers that agree by chance come with many more that differ in just one column."""
    if np.count_nonzero(pd.Index(_hashed(values[:, :8]).sum(axis=1)).duplicated()) < _LEAST_COPIES:
        return []
    cells = _hashed(values[np.fmin.reduce(values, axis=1) < np.fmax.reduce(values, axis=1)])
    keys, first, counts = np.unique(cells.sum(axis=1), return_index=True, return_counts=True)
    has_neighbour = np.zeros(len(keys), dtype=bool)
    for column in cells[first].T:
        has_neighbour |= pd.Index(keys - column).duplicated(keep=False)
    # A row of one answer and many gaps is no evidence.
    is_telling = np.isfinite(values).mean() > 0.5
    are_many = np.sum(counts > 1) >= has_neighbour.sum() + _LEAST_COPIES
    are_all = len(counts) >= 2 * _LEAST_SUBJECTS and np.gcd.reduce(counts) > 1
    if not (is_telling and (are_many or are_all)):
        return []
    return [
        f"{np.sum(counts - 1)} of {len(values)} rows are copies of another, which is too many for "
        "chance. Copies count as new data, and make the intervals too short: remove them."
    ]


def _hashed(values: Floats) -> np.ndarray:
    """A number for each cell, whose sum over a row identifies that row."""
    cells = pd.util.hash_array(values.ravel()).reshape(values.shape)
    return cells * (pd.util.hash_array(np.arange(1, values.shape[1] + 1)) | np.uint64(1))


def persons(ids: pd.Index | pd.Series) -> pd.Index:
    """The ids without the part that names a visit."""
    labels = pd.Index(ids)
    return (
        labels.str.replace(_VISIT, "", regex=True) if labels.inferred_type == "string" else labels
    )


def repeated_subject_notes(frame: pd.DataFrame, adjusted: Collection[str] = ()) -> list[str]:
    """A label that repeats is a subject's if its name says so, or if it has one row a visit."""
    found = []
    for name, labels in _labels(frame, adjusted):
        codes, subjects = pd.factorize(persons(labels))
        n_rows = np.count_nonzero(codes >= 0)
        if min(_LEAST_SUBJECTS, n_rows / 3) <= len(subjects) < n_rows:
            is_named = name is None or bool(LIKELY_IDENTIFIER.fullmatch(name))
            if is_named or _has_one_row_a_visit(codes, frame):
                found.append((is_named, len(subjects), n_rows, labels.nunique(), name or ""))
    if not found:
        return []
    _, n_subjects, n_rows, n_labels, name = max(found)
    note = (
        f"By {repr(name) if name else 'the row labels'}, {n_rows} rows belong to {n_subjects} "
        "persons or other units, which repeat. If a unit's rows are alike, the intervals are too "
        "short. Name the units in clusters=, or in paired= to compare their visits."
    )
    hint = " Use ids without the visit, such as FreeSurfer tables have in the covariate 'person'."
    return [note + hint * (n_labels > n_subjects)]


def _labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[tuple[str | None, pd.Index | pd.Series]]:
    """Unnamed row numbers repeat after any `concat`, and so say nothing."""
    level = frame.index.get_level_values(-1)
    if level.name not in adjusted and (level.name is not None or level.inferred_type == "string"):
        yield None if level.name is None else str(level.name), level
    for place, name in enumerate(frame.columns):
        is_likely = place < _LEADING_COLUMNS or LIKELY_IDENTIFIER.fullmatch(name)
        if is_likely and name not in adjusted and _could_label(frame[name]):
            yield name, frame[name]


def _could_label(column: pd.Series) -> bool:
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=np.nan)
        return not (np.floor(values) < values).any()
    return column.dtype != object or column.map(pd.api.types.is_hashable).all()


def _has_one_row_a_visit(subjects: Ints, frame: pd.DataFrame) -> bool:
    """Whether some column has a few values, and no subject has one of them twice."""
    counts = np.bincount(subjects[subjects >= 0])
    n_pairs = _n_pairs(counts)
    if counts.max() > _MOST_VISITS or n_pairs < _CLASHES_EXPECTED * counts.max():
        return False
    for column in filter(_could_label, (frame[name] for name in frame.columns[:_LEADING_COLUMNS])):
        visits = pd.factorize(column, use_na_sentinel=False)[0]
        chance = _n_pairs(np.bincount(visits)) / _n_pairs(np.array(len(visits)))
        cells = pd.Index((subjects * len(visits) + visits)[subjects >= 0])
        if n_pairs * chance >= _CLASHES_EXPECTED and cells.is_unique:
            return True
    return False


def _n_pairs(sizes: Ints) -> float:
    return float(np.sum(sizes * (sizes - 1) / 2))
