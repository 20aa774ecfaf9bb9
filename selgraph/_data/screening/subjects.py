"""Notes participants with several rows, where no design allows for that."""

import numpy as np
import pandas as pd
from scipy import special

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._data.known_names import IDENTIFIER
from selgraph._data.screening.final_table import FinalTable
from selgraph._data.screening.repeated_labels import (
    LEADING_COLUMNS,
    RepeatedLabels,
    find_repeated_labels,
    look_like_subjects,
)
from selgraph._samples.covariates import centre_within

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


def check_repeated_subjects(table: FinalTable) -> list[Note]:
    """Note subjects whose rows are in different units of the design, or are units themselves."""
    frame = _put_spare_columns_first(table)
    candidates = find_repeated_labels(frame, table.source.adjusted_columns)
    found = [labels for labels in candidates if _are_overlooked_subjects(labels, frame, table)]
    return _note_likeliest(found, has_units=table.source.design.has_repeated_units)


def _are_overlooked_subjects(
    labels: RepeatedLabels, frame: pd.DataFrame, table: FinalTable
) -> bool:
    if table.source.design.has_repeated_units:
        # The days of a diary have one row a person too, so the values must tell which is which.
        return (
            _crosses_units(labels.codes, table.unit_of_row)
            and _are_rows_alike(labels.codes, table.residuals)
            and look_like_subjects(labels, frame)
        )
    if labels.is_guessed_stem:
        return _are_rows_alike(labels.codes, table.residuals)
    if look_like_subjects(labels, frame):
        return not _are_harmless(labels, table)
    return _are_subjects_by_values(labels, table)


def _are_harmless(labels: RepeatedLabels, table: FinalTable) -> bool:
    """Whether ids of something else, such as a form, have enough rows to show that none matters."""
    names_subjects = labels.name is None or IDENTIFIER.fullmatch(labels.name)
    if names_subjects or labels.n_rows < _ROWS_TO_SHOW_NO_ICC * labels.n_subjects:
        return False
    icc, _ = _measure_icc(labels.codes, table.residuals)
    return icc < _NEGLIGIBLE_ICC


def check_subjects_across_groups(frame: pd.DataFrame) -> list[Note]:
    """Note subjects with rows in several groups. `frame` has the independent rows of them all."""
    candidates = find_repeated_labels(frame, adjusted=())
    found = [
        labels
        for labels in candidates
        if not labels.is_guessed_stem and look_like_subjects(labels, frame)
    ]
    return _note_likeliest(found, has_units=False)


def _put_spare_columns_first(table: FinalTable) -> pd.DataFrame:
    """Only the leading columns are searched, and a second file's follow all the nodes."""
    if len(table.all_columns.columns) <= LEADING_COLUMNS or not table.source.spare_columns:
        return table.all_columns
    spare = table.source.spare_columns
    half = LEADING_COLUMNS // 2
    leading = [*spare[:half], *spare[-half:], *table.nodes, *spare]
    return table.all_columns[list(dict.fromkeys(leading))]


def _note_likeliest(found: list[RepeatedLabels], *, has_units: bool) -> list[Note]:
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


def _are_subjects_by_values(labels: RepeatedLabels, table: FinalTable) -> bool:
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
