"""Finds the columns whose labels repeat, and what their names and layout say of them."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable

from selgraph._common.types import Ints
from selgraph._data.known_names import LIKELY_IDENTIFIER
from selgraph._data.labels import mask_missing_ids

_VISIT_IN_ID = re.compile(r"^.+\.long\.|_ses-[^_]+")  # as FreeSurfer and BIDS write it
_LAST_PART_OF_ID = r"[-_. ][^-_. ]*$"
_MIN_SUBJECTS = 10
_MAX_VISITS = 100
LEADING_COLUMNS = 20  # where subjects and visits are sought, whatever their names
_MIN_EXPECTED_CLASHES = 12  # unrelated columns then have none about once in 160,000 times


@dataclass(frozen=True, kw_only=True)
class RepeatedLabels:
    """A column, or the index, whose labels repeat as those of subjects with several rows do.

    Attributes
    ----------
    name
        The column's name, or None for an unnamed index.
    codes
        Each row's subject, or -1 if it has no label. Numbers keep their order.
    names_visits
        Whether the labels also name the visit, which was taken off.
    is_guessed_stem
        Whether what was taken off is merely the last part of each label, as in P01_T2.
    """

    name: str | None
    codes: Ints
    names_visits: bool
    are_numbers: bool
    is_guessed_stem: bool

    @property
    def n_subjects(self) -> int:
        return int(self.codes.max()) + 1

    @property
    def n_rows(self) -> int:
        return int(np.count_nonzero(self.codes >= 0))

    @property
    def has_identifier_name(self) -> bool:
        return self.name is None or bool(LIKELY_IDENTIFIER.fullmatch(self.name))


def persons(ids: pd.Index | pd.Series) -> pd.Index:
    """The ids without the part that names a visit."""
    labels = pd.Index(ids)
    if labels.inferred_type != "string":
        return labels
    all_text = "\n".join(labels.dropna().tolist())  # one search is far quicker than one a label
    if ".long." not in all_text and "_ses-" not in all_text:
        return labels
    return labels.str.replace(_VISIT_IN_ID, "", regex=True)


def find_repeated_labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[RepeatedLabels]:
    """The columns that are `adjusted` for are passed over, unless they only tell visits apart."""
    for name, labels in _list_candidate_labels(frame):
        are_numbers = labels.dtype.kind in "iufmM"
        subjects = pd.Index(labels) if are_numbers else persons(labels)
        is_guessed_stem = _may_end_in_visit(subjects)
        if is_guessed_stem:
            subjects = subjects.str.replace(_LAST_PART_OF_ID, "", regex=True)
        codes, distinct = pd.factorize(subjects, sort=are_numbers)
        n_rows = int(np.count_nonzero(codes >= 0))
        # A few labels on many rows are groups or sites.
        if not min(_MIN_SUBJECTS, n_rows / 3) <= len(distinct) < n_rows:
            continue
        names_visits = not are_numbers and labels.nunique() > len(distinct)
        if names_visits or name not in adjusted:
            yield RepeatedLabels(
                name=name,
                codes=codes,
                names_visits=names_visits,
                are_numbers=are_numbers,
                is_guessed_stem=is_guessed_stem,
            )


def look_like_subjects(labels: RepeatedLabels, frame: pd.DataFrame) -> bool:
    """Whether their name or the table's layout says so, whatever the nodes' values are."""
    return labels.has_identifier_name or _has_one_row_per_visit(labels.codes, frame)


def _may_end_in_visit(labels: pd.Index) -> bool:
    """Whether these are distinct ids in several parts."""
    if labels.inferred_type != "string" or not re.search(_LAST_PART_OF_ID, str(labels[0])):
        return False
    return labels.is_unique


def _list_candidate_labels(
    frame: pd.DataFrame,
) -> Iterator[tuple[str | None, pd.Index | pd.Series]]:
    """The name and values of each column, or level of the index, that could label subjects."""
    for level in range(frame.index.nlevels):
        index = frame.index.get_level_values(level)
        if index.has_duplicates:
            index = mask_missing_ids(index)
        if index.name is not None:
            yield str(index.name), index
        # Unnamed row numbers repeat after any `concat`, and its keys are the outer levels.
        elif index.inferred_type == "string" and level == frame.index.nlevels - 1:
            yield None, index

    short_scales = _find_short_scales(frame.iloc[:, :LEADING_COLUMNS])
    for position, name in enumerate(frame.columns.tolist()):
        is_worth_a_look = position < LEADING_COLUMNS or LIKELY_IDENTIFIER.fullmatch(name)
        if is_worth_a_look and name not in short_scales:
            column = frame[name]
            if _is_label_like(column):
                yield name, column


def _find_short_scales(frame: pd.DataFrame) -> set[str]:
    """Rule out at once the columns whose range has room for too few subjects, as ratings do."""
    is_plain = all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in frame.dtypes)
    if not is_plain or len(frame) < 3 * _MIN_SUBJECTS:
        return set()
    values = frame.to_numpy(dtype=float)
    with np.errstate(invalid="ignore"):  # a missing or infinite value leaves its column in
        is_short = np.ptp(values, axis=0) < _MIN_SUBJECTS - 1
    return set(frame.columns[is_short].tolist())


def _is_label_like(column: pd.Series) -> bool:
    """Whether the values could be labels, which fractions and lists cannot."""
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=np.nan)
        has_fractions = (np.floor(values) < values).any()
        return not has_fractions
    if column.dtype == object:
        return bool(column.map(is_hashable).all())
    return True


def _has_one_row_per_visit(subjects: Ints, frame: pd.DataFrame) -> bool:
    """Whether some column has a few values, and no subject has one of them twice.

    `subjects` has each row's code, or -1. Two rows of a subject clash if they have the same value.
    A column without clashes numbers the visits if an unrelated column would have had many.
    """
    has_subject = subjects >= 0
    rows_per_subject = np.bincount(subjects[has_subject])
    most_visits = rows_per_subject.max()
    n_pairs_within_subjects = _count_pairs(rows_per_subject)
    # A column of visits has at least `most_visits` values, which limits the clashes to expect.
    if most_visits > _MAX_VISITS or n_pairs_within_subjects < _MIN_EXPECTED_CLASHES * most_visits:
        return False

    frame = frame.iloc[has_subject, :LEADING_COLUMNS]
    subjects = subjects[has_subject]
    n_rows = len(frame)
    for name in frame.columns:
        if not _is_label_like(frame[name]):
            continue
        visits, _ = pd.factorize(frame[name], use_na_sentinel=False)
        chance_of_clash = _count_pairs(np.bincount(visits)) / _count_pairs(n_rows)
        expected_clashes = n_pairs_within_subjects * chance_of_clash
        if expected_clashes < _MIN_EXPECTED_CLASHES:
            continue
        subject_and_visit = subjects * n_rows + visits  # one code for each combination
        if pd.Index(subject_and_visit).is_unique:
            return True
    return False


def _count_pairs(sizes: Ints | int) -> float:
    """The number of pairs within sets of these sizes."""
    return float(np.sum(sizes * (sizes - 1) / 2))
