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
from selgraph._data.known_names import LIKELY_IDENTIFIER
from selgraph._data.labels import mask_missing_ids
from selgraph._data.screening.final_table import FinalTable
from selgraph._samples.covariates import centre_within

_VISIT_IN_ID = re.compile(r"^.+\.long\.|_ses-[^_]+")  # as FreeSurfer and BIDS write it
_MIN_SUBJECTS = 10
_MAX_VISITS = 100
_LEADING_COLUMNS = 20  # where subjects and visits are sought, whatever their names
_MIN_EXPECTED_CLASHES = 12  # unrelated columns then have none about once in 160,000 times

# Rows of one subject are alike if their intraclass correlation is this large, and significant.
_NOTABLE_ICC = 0.1
_SIGNIFICANCE = 0.001
_MOST_COMPARED_NODES = 30
# With fewer, labels that only the nodes' values point to are more likely groups or conditions.
_MIN_UNNAMED_SUBJECTS = 20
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
    """

    name: str | None
    codes: Ints
    names_visits: bool
    are_numbers: bool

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
    found = []
    for labels in _find_repeated_labels(frame, table.source.adjusted_columns):
        if table.source.design.has_repeated_units:
            # The days of a diary have one row a person too, so the values must tell which is which.
            is_subject = (
                _crosses_units(labels.codes, table.unit_of_row)
                and _are_rows_alike(labels.codes, table.residuals)
                and _look_like_subjects(labels, frame)
            )
        else:
            is_subject = _look_like_subjects(labels, frame) or _mark_alike_rows(labels, table)
        if is_subject:
            found.append(labels)
    return _note_likeliest(found, has_units=table.source.design.has_repeated_units)


def check_subjects_across_groups(frame: pd.DataFrame) -> list[Note]:
    """Note subjects with rows in several groups. `frame` has the independent rows of them all."""
    candidates = _find_repeated_labels(frame, adjusted=())
    found = [labels for labels in candidates if _look_like_subjects(labels, frame)]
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
            " Use ids that do not include the visit, such as those in the covariate 'person' of "
            "FreeSurfer tables."
        )
    return [warning_note("repeated-subjects", text)]


def _look_like_subjects(labels: _RepeatedLabels, frame: pd.DataFrame) -> bool:
    return labels.has_identifier_name or _has_one_row_per_visit(labels.codes, frame)


def _mark_alike_rows(labels: _RepeatedLabels, table: FinalTable) -> bool:
    """Whether the nodes' values alone show that a column which is no node labels subjects."""
    if labels.n_subjects < _MIN_UNNAMED_SUBJECTS or labels.name in table.nodes:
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
    """Whether the subjects differ in their means, by one analysis of variance of all the nodes."""
    has_subject = subjects >= 0
    scores = residuals[has_subject, :_MOST_COMPARED_NODES]
    n_subjects = subjects.max() + 1
    df_between = n_subjects - 1
    df_within = len(scores) - n_subjects
    within = np.sum(centre_within(scores, subjects[has_subject]) ** 2)
    between = np.sum((scores - scores.mean(axis=0)) ** 2) - within
    if within == 0:
        return True
    ratio = (between / max(df_between, 1)) / (within / df_within)
    icc = (ratio - 1) / (ratio - 1 + len(scores) / n_subjects)
    return bool(icc > _NOTABLE_ICC and special.fdtrc(df_between, df_within, ratio) < _SIGNIFICANCE)


def _find_repeated_labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[_RepeatedLabels]:
    """The columns that are `adjusted` for, as covariates or by the design, are passed over."""
    for name, labels in _list_candidate_labels(frame, adjusted):
        is_numeric = labels.dtype.kind in "iufmM"
        codes, subjects = pd.factorize(
            labels.to_numpy() if is_numeric else persons(labels), sort=is_numeric
        )
        n_rows = int(np.count_nonzero(codes >= 0))
        has_repeats = len(subjects) < n_rows
        # A few labels on many rows are groups or sites.
        has_enough_subjects = len(subjects) >= min(_MIN_SUBJECTS, n_rows / 3)
        if has_repeats and has_enough_subjects:
            yield _RepeatedLabels(
                name=name,
                codes=codes,
                names_visits=not is_numeric and labels.nunique() > len(subjects),
                are_numbers=is_numeric,
            )


def _list_candidate_labels(
    frame: pd.DataFrame, adjusted: Collection[str]
) -> Iterator[tuple[str | None, pd.Index | pd.Series]]:
    """The name and values of the index, and of each column, that could label subjects."""
    index = frame.index.get_level_values(-1)
    if index.has_duplicates:
        index = mask_missing_ids(index)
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
