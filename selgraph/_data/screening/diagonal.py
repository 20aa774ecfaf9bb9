"""Doubts a covariance matrix that may be correlations, with reliabilities on their diagonal."""

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats

_NEARLY_ONE = 0.02  # a diagonal this close to 1 gives the same network in either reading
_SMALL_VARIANCE = 0.3  # no scale is reported with a reliability below this
_WEAK_CORRELATION = 0.2

# A file's reader knows more of how the matrix was printed. These notes show that it has judged.
_READERS_CODES = ("diagonal-as-stated", "diagonal-as-variances", "triangle-as-covariances")

DIAGONAL_AS_VARIANCES = (
    "Replace the diagonal with ones if it holds reliabilities or standard deviations. It was read "
    "as variances, but all other numbers lie between -1 and 1, as correlations do."
)


def check_diagonal(cov: Floats, reader_notes: list[Note]) -> list[Note]:
    is_judged = any(note.code in _READERS_CODES for note in reader_notes)
    if is_judged or not could_be_correlations(cov, is_printed=False):
        return []
    return [warning_note("diagonal-as-variances", DIAGONAL_AS_VARIANCES)]


def could_be_correlations(matrix: Floats, *, is_printed: bool) -> bool:
    """Whether the entries off the diagonal could well be correlations, and not covariances.

    `is_printed` if the matrix is known to be laid out as in a paper.
    """
    diagonal = matrix.diagonal()
    if (diagonal <= 0).any() or np.isinf(diagonal).any():
        return False  # the model refuses such variances
    if np.allclose(diagonal, 1, rtol=0, atol=_NEARLY_ONE) or (diagonal % 1 == 0).all():
        return False

    deviations = np.sqrt(diagonal)
    is_pair = ~np.eye(len(matrix), dtype=bool)
    largest_entry = np.abs(matrix[is_pair]).max(initial=0)
    if largest_entry > 1:
        return False
    largest_implied = np.abs(matrix / np.outer(deviations, deviations))[is_pair].max(initial=0)
    is_impossible = largest_implied > 1 and not np.isclose(largest_implied, 1)
    is_washed_out = largest_implied < min(_WEAK_CORRELATION, largest_entry / 3)
    if is_impossible or is_washed_out:
        return True

    # Papers round to two or three decimals, and standard deviations mostly to two.
    n_decimals = 3 if is_printed or diagonal.max() < 1 else 2
    is_rounded = np.allclose(diagonal, diagonal.round(n_decimals), rtol=0, atol=1e-9)
    if not is_rounded or diagonal.max() < _SMALL_VARIANCE:
        return False
    correlations = np.where(is_pair, matrix, 1.0)
    return bool(np.linalg.eigvalsh(correlations).min() > 0)
