"""Signs that rows are not independent: copies of a row, and subjects with several rows."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_hashable

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data.known_names import LIKELY_IDENTIFIER

_Hashes = NDArray[np.uint64]

_MIN_COPIES = 3
_SCREENING_COLUMNS = 8  # rows that differ in these are no copies, which spares hashing the rest
_MIN_ROWS_ALL_COPIED = 20  # among fewer distinct rows, the counts can share a factor by chance

_VISIT_IN_ID = re.compile(r"^.+\.long\.|_ses-[^_]+")  # as FreeSurfer and BIDS write it
_MIN_SUBJECTS = 10
_MAX_VISITS = 100
_LEADING_COLUMNS = 20  # where subjects and visits are sought, whatever their names
_MIN_EXPECTED_CLASHES = 12  # unrelated columns then have none about once in 160,000 times


def check_copied_rows(values: Floats) -> list[Note]:
    """A note if more rows are identical than chance explains.

    Answers that agree by chance come with many more that differ in just one column, so copies are
    judged against those. It also counts if the whole table seems to be there several times.
    """
    if not _may_have_copies(values):
        return []
    is_mostly_observed = np.isfinite(values).mean() > 0.5
    if not is_mostly_observed:  # rows of few answers and many missing values agree easily
        return []

    # A row that gives one answer throughout is common, and no evidence of copying.
    has_varied_answers = np.fmin.reduce(values, axis=1) < np.fmax.reduce(values, axis=1)
    cell_hashes = _hash_cells(values[has_varied_answers])
    row_hashes = cell_hashes.sum(axis=1)
    _, distinct_rows, counts = np.unique(row_hashes, return_index=True, return_counts=True)
    n_copied = np.count_nonzero(counts > 1)
    if n_copied < _MIN_COPIES:
        return []
    n_nearly_copied = np.count_nonzero(_has_near_copy(cell_hashes[distinct_rows]))
    exceeds_chance = n_copied >= n_nearly_copied + _MIN_COPIES
    is_all_copied = len(counts) >= _MIN_ROWS_ALL_COPIED and np.gcd.reduce(counts) > 1
    if not (exceeds_chance or is_all_copied):
        return []
    n_copies = np.sum(counts - 1)
    text = (
        f"Remove the duplicate rows. {n_copies} of {len(values)} rows are copies of another, "
        "which is too many for chance. Copies count as new data, and make the confidence "
        "intervals too narrow."
    )
    return [warning_note("copied-rows", text)]


def _may_have_copies(values: Floats) -> bool:
    row_hashes = _hash_cells(values[:, :_SCREENING_COLUMNS]).sum(axis=1)
    return bool(np.count_nonzero(pd.Index(row_hashes).duplicated()) >= _MIN_COPIES)


def _hash_cells(values: Floats) -> _Hashes:
    """A number for each cell, whose sum over a row identifies that row."""
    value_hashes = pd.util.hash_array(values.ravel()).reshape(values.shape)
    column_hashes = pd.util.hash_array(np.arange(1, values.shape[1] + 1))
    # An odd factor loses nothing when the product wraps around.
    return value_hashes * (column_hashes | np.uint64(1))


def _has_near_copy(cell_hashes: _Hashes) -> Bools:
    """For each of some distinct rows, whether another differs from it in just one column."""
    row_hashes = cell_hashes.sum(axis=1)
    has_near_copy = np.zeros(len(row_hashes), dtype=bool)
    for column_hashes in cell_hashes.T:
        without_column = pd.Index(row_hashes - column_hashes)
        has_near_copy |= without_column.duplicated(keep=False)
    return has_near_copy


class _SubjectColumn(NamedTuple):
    """A column, or the index, that seems to label subjects with several rows.

    Of several, the greatest in the order of these fields is the most convincing.
    """

    has_identifier_name: bool
    n_subjects: int
    n_rows: int
    n_labels: int  # more than `n_subjects` if the labels also name the visit
    name: str  # empty for an unnamed index


def persons(ids: pd.Index | pd.Series) -> pd.Index:
    """The ids without the part that names a visit."""
    labels = pd.Index(ids)
    if labels.inferred_type != "string":
        return labels
    all_text = "\n".join(labels.dropna().tolist())  # one search is far quicker than one a label
    if ".long." not in all_text and "_ses-" not in all_text:
        return labels
    return labels.str.replace(_VISIT_IN_ID, "", regex=True)


def check_repeated_subjects(frame: pd.DataFrame, adjusted: Collection[str] = ()) -> list[Note]:
    """A note if some column, or the index, shows that subjects have several rows.

    The columns that are `adjusted` for, as covariates, are passed over.
    """
    likeliest = max(_find_subject_columns(frame, adjusted), default=None)
    if likeliest is None:
        return []
    source = repr(likeliest.name) if likeliest.name else "the row labels"
    text = (
        "Name the participants in clusters=, in paired= to compare their visits, or in "
        "design=Panel(person) for the network within them. Going by "
        f"{source}, {likeliest.n_rows} rows belong to {likeliest.n_subjects} persons or other "
        "units. If one person's rows are alike, the confidence intervals are too narrow."
    )
    if likeliest.n_labels > likeliest.n_subjects:
        text += (
            " Use ids that do not include the visit, such as those in the covariate 'person' of "
            "FreeSurfer tables."
        )
    return [warning_note("repeated-subjects", text)]


def _find_subject_columns(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[_SubjectColumn]:
    """Labels that repeat are subjects' if their name says so, or if each has one row a visit."""
    for name, labels in _list_candidate_labels(frame, adjusted):
        is_numeric = labels.dtype.kind in "iuf"
        codes, subjects = pd.factorize(labels.to_numpy() if is_numeric else persons(labels))
        n_rows = int(np.count_nonzero(codes >= 0))  # a missing label has the code -1
        has_repeats = len(subjects) < n_rows
        # A few labels on many rows are groups or sites.
        has_enough_subjects = len(subjects) >= min(_MIN_SUBJECTS, n_rows / 3)
        if not (has_repeats and has_enough_subjects):
            continue
        has_identifier_name = name is None or bool(LIKELY_IDENTIFIER.fullmatch(name))
        if has_identifier_name or _has_one_row_per_visit(codes, frame):
            yield _SubjectColumn(
                has_identifier_name=has_identifier_name,
                n_subjects=len(subjects),
                n_rows=n_rows,
                n_labels=labels.nunique(),
                name="" if name is None else name,
            )


def _list_candidate_labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[tuple[str | None, pd.Index | pd.Series]]:
    """The name and values of the index, and of each column, that could label subjects."""
    index = frame.index.get_level_values(-1)
    if index.name is None:
        # Unnamed row numbers repeat after any `concat`, and so say nothing.
        if index.inferred_type == "string":
            yield None, index
    elif index.name not in adjusted:
        yield str(index.name), index

    short_scales = _find_short_scales(frame.iloc[:, :_LEADING_COLUMNS])
    for position, name in enumerate(frame.columns.tolist()):
        is_worth_a_look = position < _LEADING_COLUMNS or LIKELY_IDENTIFIER.fullmatch(name)
        if is_worth_a_look and name not in adjusted and name not in short_scales:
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

    n_rows = len(frame)
    for name in frame.columns[:_LEADING_COLUMNS]:
        if not _is_label_like(frame[name]):
            continue
        visits, _ = pd.factorize(frame[name], use_na_sentinel=False)
        chance_of_clash = _count_pairs(np.bincount(visits)) / _count_pairs(n_rows)
        expected_clashes = n_pairs_within_subjects * chance_of_clash
        if expected_clashes < _MIN_EXPECTED_CLASHES:
            continue
        subject_and_visit = subjects * n_rows + visits  # one code for each combination
        if pd.Index(subject_and_visit[has_subject]).is_unique:
            return True
    return False


def _count_pairs(sizes: Ints | int) -> float:
    """The number of pairs within sets of these sizes."""
    return float(np.sum(sizes * (sizes - 1) / 2))
