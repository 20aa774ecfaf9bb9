"""Finds a column which shows that participants have several rows, where no design allows for it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable
from scipy import special

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._data.known_names import IDENTIFIER, LIKELY_IDENTIFIER
from selgraph._data.labels import mask_missing_ids
from selgraph._data.screening.final_table import FinalTable
from selgraph._samples.covariates import centre_within

_VISIT_IN_ID = re.compile(r"^.+\.long\.|_ses-[^_]+")  # as FreeSurfer and BIDS write it
_LAST_PART_OF_ID = r"[-_. ][^-_. ]*$"
_MIN_SUBJECTS = 10
_MAX_VISITS = 100
_LEADING_COLUMNS = 20  # where subjects and visits are sought, whatever their names
_MIN_EXPECTED_CLASHES = 12  # unrelated columns then have none about once in 160,000 times

# Rows of one subject are alike if their intraclass correlation is this large, and significant.
_NOTABLE_ICC = 0.1
_SIGNIFICANCE = 0.001
_NEGLIGIBLE_ICC = 0.03
_ROWS_TO_SHOW_NO_ICC = 5  # for each label
_MOST_COMPARED_NODES = 30
# With fewer, labels that only the nodes' values point to are more likely groups or conditions.
_MIN_UNNAMED_SUBJECTS = 20
# In a random sample, a label such as the county has many single rows, and does no harm.
_MOST_SINGLE_ROWS = 0.2  # as a share of the labels
_TERMS_OF_TREND = 4  # a cubic


@dataclass(frozen=True, kw_only=True)
class _RepeatedLabels:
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


def check_repeated_subjects(table: FinalTable) -> list[Note]:
    """Note subjects whose rows are in different units of the design, or are units themselves."""
    frame = _put_spare_columns_first(table)
    candidates = _find_repeated_labels(frame, table.source.adjusted_columns)
    found = [labels for labels in candidates if _are_overlooked_subjects(labels, frame, table)]
    return _note_likeliest(found, has_units=table.source.design.has_repeated_units)


def _are_overlooked_subjects(
    labels: _RepeatedLabels, frame: pd.DataFrame, table: FinalTable
) -> bool:
    if table.source.design.has_repeated_units:
        # The days of a diary have one row a person too, so the values must tell which is which.
        return (
            _crosses_units(labels.codes, table.unit_of_row)
            and _are_rows_alike(labels.codes, table.residuals)
            and _look_like_subjects(labels, frame)
        )
    if labels.is_guessed_stem:
        return _are_rows_alike(labels.codes, table.residuals)
    if _look_like_subjects(labels, frame):
        return not _are_harmless(labels, table)
    return _mark_alike_rows(labels, table)


def _are_harmless(labels: _RepeatedLabels, table: FinalTable) -> bool:
    """Whether ids of something else, such as a form, have enough rows to show that none matters."""
    names_subjects = labels.name is None or IDENTIFIER.fullmatch(labels.name)
    if names_subjects or labels.n_rows < _ROWS_TO_SHOW_NO_ICC * labels.n_subjects:
        return False
    icc, _ = _measure_icc(labels.codes, table.residuals)
    return icc < _NEGLIGIBLE_ICC


def check_subjects_across_groups(frame: pd.DataFrame) -> list[Note]:
    """Note subjects with rows in several groups. `frame` has the independent rows of them all."""
    candidates = _find_repeated_labels(frame, adjusted=())
    found = [
        labels
        for labels in candidates
        if not labels.is_guessed_stem and _look_like_subjects(labels, frame)
    ]
    return _note_likeliest(found, has_units=False)


def _put_spare_columns_first(table: FinalTable) -> pd.DataFrame:
    """Only the leading columns are searched, and a second file's follow all the nodes."""
    if len(table.all_columns.columns) <= _LEADING_COLUMNS or not table.source.spare_columns:
        return table.all_columns
    spare = table.source.spare_columns
    half = _LEADING_COLUMNS // 2
    leading = [*spare[:half], *spare[-half:], *table.nodes, *spare]
    return table.all_columns[list(dict.fromkeys(leading))]


def _note_likeliest(found: list[_RepeatedLabels], *, has_units: bool) -> list[Note]:
    if not found:
        return []
    labels = max(found, key=lambda each: (each.has_identifier_name, each.n_subjects, each.n_rows))
    source = "the row labels" if labels.name is None else repr(labels.name)
    finding = f"{labels.n_rows} rows belong to {labels.n_subjects} persons or other units"
    if has_units:
        text = (
            f"Take {source} for the clusters or persons, unless those that you named matter more. "
            f"Going by {source}, {finding}. Rows of one such unit are alike, yet they count as "
            "independent, so the confidence intervals are too narrow."
        )
    else:
        text = (
            "Name the participants in clusters=, in paired= to compare their visits, or in "
            f"design=Panel(person) for the network within them. Going by {source}, {finding}. If "
            "one person's rows are alike, the confidence intervals are too narrow."
        )
    if labels.names_visits:
        text += (
            " Use ids that do not include the visit. FreeSurfer's tables have such ids in the "
            "covariate 'person'."
        )
    return [warning_note("repeated-subjects", text)]


def _look_like_subjects(labels: _RepeatedLabels, frame: pd.DataFrame) -> bool:
    return labels.has_identifier_name or _has_one_row_per_visit(labels.codes, frame)


def _mark_alike_rows(labels: _RepeatedLabels, table: FinalTable) -> bool:
    """Whether the nodes' values alone show that a column which is no node labels subjects."""
    if labels.n_subjects < _MIN_UNNAMED_SUBJECTS or labels.name in table.nodes:
        return False
    if np.mean(np.bincount(labels.codes[labels.codes >= 0]) == 1) > _MOST_SINGLE_ROWS:
        return False
    # Ranks, or the outliers of a count would each pass for a subject with a mean of their own.
    ranks = pd.DataFrame(table.residuals[:, :_MOST_COMPARED_NODES]).rank().to_numpy()
    if labels.are_numbers:
        ranks = _remove_trend(ranks, labels.codes)
    return _are_rows_alike(labels.codes, ranks)


def _remove_trend(scores: Floats, numbers: Ints) -> Floats:
    """Take out what a measurement such as age would explain. An id has no such smooth effect."""
    places = pd.Series(numbers).rank(pct=True).to_numpy()
    curve = np.column_stack([np.vander(places, _TERMS_OF_TREND), numbers < 0])
    return scores - curve @ np.linalg.lstsq(curve, scores, rcond=None)[0]


def _crosses_units(subjects: Ints, units: Ints) -> bool:
    """Whether some subject has rows in several units."""
    has_subject = subjects >= 0
    pairs = pd.MultiIndex.from_arrays([subjects[has_subject], units[has_subject]])
    return len(pairs.unique()) > subjects.max() + 1


def _are_rows_alike(subjects: Ints, residuals: Floats) -> bool:
    icc, pvalue = _measure_icc(subjects, residuals)
    return icc > _NOTABLE_ICC and pvalue < _SIGNIFICANCE


def _measure_icc(subjects: Ints, residuals: Floats) -> tuple[float, float]:
    """The intraclass correlation and its p-value, by one analysis of variance of all the nodes."""
    has_subject = subjects >= 0
    scores = residuals[has_subject, :_MOST_COMPARED_NODES]
    n_subjects = subjects.max() + 1
    df_between = n_subjects - 1
    df_within = len(scores) - n_subjects
    within = np.sum(centre_within(scores, subjects[has_subject]) ** 2)
    between = np.sum((scores - scores.mean(axis=0)) ** 2) - within
    if within == 0:
        return 1.0, 0.0
    ratio = (between / max(df_between, 1)) / (within / df_within)
    icc = (ratio - 1) / (ratio - 1 + len(scores) / n_subjects)
    return float(icc), float(special.fdtrc(df_between, df_within, max(ratio, 0)))


def _find_repeated_labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[_RepeatedLabels]:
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
            yield _RepeatedLabels(
                name=name,
                codes=codes,
                names_visits=names_visits,
                are_numbers=are_numbers,
                is_guessed_stem=is_guessed_stem,
            )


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

    short_scales = _find_short_scales(frame.iloc[:, :_LEADING_COLUMNS])
    for position, name in enumerate(frame.columns.tolist()):
        is_worth_a_look = position < _LEADING_COLUMNS or LIKELY_IDENTIFIER.fullmatch(name)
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

    frame = frame.iloc[has_subject, :_LEADING_COLUMNS]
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
