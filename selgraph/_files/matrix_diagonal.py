"""Decides whether a matrix's diagonal holds variances, or stands among correlations.

Papers print reliabilities, standard deviations or the roots of the average variance extracted on
the diagonal of their correlations. Taken for variances, these would change every correlation.
"""

import re
from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._data.provenance import Log
from selgraph._data.screening.diagonal import DIAGONAL_AS_VARIANCES, could_be_correlations
from selgraph._files.matrix_cells import Bracketed, Starred
from selgraph._files.matrix_margins import Margins
from selgraph._files.spelling import is_number, parse_numeric_codes

_SAYS_COVARIANCES = re.compile(r"[ck]ovarian", re.IGNORECASE)
_SAYS_CORRELATIONS = re.compile(
    r"[ck]orrelation|cronbach|(alpha|α).*diagonal|reliabilit|\bAVE\b|fornell", re.IGNORECASE
)

_ROUNDOFF = 1e-12
_ROUNDING_OF_DEVIATIONS = 0.02  # relative, and absolute for small ones


@dataclass(frozen=True)
class Clues:
    """How a matrix was printed. The cells of the `diagonal` are empty where it has no number."""

    diagonal: list[str]
    has_stars: bool
    has_names: bool
    lacks_leading_zeros: bool
    is_triangle: bool
    margins: Margins


def settle_diagonal(matrix: Floats, clues: Clues, log: Log) -> Floats:
    """Return the matrix, with ones on its diagonal if it holds correlations."""
    diagonal = matrix.diagonal()
    correlations = matrix.copy()
    np.fill_diagonal(correlations, 1.0)
    can_be_correlations = (np.abs(correlations) <= 1).all()

    if not all(clues.diagonal):
        if not can_be_correlations:
            raise InputError(
                "Divide the numbers by 100 if they are correlations printed without their decimal "
                "point, or add the variances on the diagonal if they are covariances. The matrix "
                "has no diagonal, or only part of one, and its numbers are too large for "
                "correlations."
            )
        _record_correlations("has no diagonal, or only part of one", log)
        return correlations

    # A network's weights have 0 on the diagonal, and some programs give them -1.
    is_constant = any((np.abs(diagonal - value) < _ROUNDOFF).all() for value in (1, 0, -1))
    if is_constant or not can_be_correlations:
        return matrix
    is_printed = clues.is_triangle or clues.lacks_leading_zeros
    is_doubtful = could_be_correlations(matrix, is_printed=is_printed)
    if _holds_variances(diagonal, clues.margins):
        if is_doubtful:
            log.record(
                "diagonal-as-stated", "The diagonal holds variances, by what else the file says."
            )
        return matrix
    if any(isinstance(cell, Bracketed) for cell in clues.diagonal):
        _record_correlations("has its diagonal in brackets", log)
        return correlations

    if clues.is_triangle and not clues.has_names and (np.abs(matrix) < 1).all():
        # The correlations of one more variable, without their diagonal, have the same shape.
        log.doubt(
            "triangle-as-covariances",
            "If this triangle holds correlations and lacks their diagonal, add a line of names. "
            "If its diagonal holds reliabilities, replace them with ones. It was read as "
            "covariances.",
        )
        return matrix

    sign = _find_sign_of_correlations(diagonal, clues)
    if sign is not None:
        _refuse_correlations_on_diagonal(diagonal, clues)
        log.doubt(
            "diagonal-replaced",
            "If the diagonal holds variances, write 'Covariances' in the first cell or as the only "
            f"title. The matrix {sign}, so it was read as correlations, and its diagonal was "
            "replaced with ones.",
        )
        return correlations

    if is_doubtful:
        log.doubt(
            "diagonal-as-variances",
            f"{DIAGONAL_AS_VARIANCES} A title or first cell that says 'Covariances' silences this "
            "warning.",
        )
    return matrix


def _record_correlations(reason: str, log: Log) -> None:
    log.record("diagonal-assumed", f"The matrix {reason}, so it was read as a correlation matrix.")


def _holds_variances(diagonal: Floats, margins: Margins) -> bool:
    """Whether the caption says so, or the diagonal has the squares of the standard deviations."""
    caption = margins.caption
    if _SAYS_COVARIANCES.search(caption) and not _SAYS_CORRELATIONS.search(caption):
        return True
    deviations = parse_numeric_codes(margins.deviations, ",")
    if len(deviations) != len(diagonal):
        return False
    tolerance = _ROUNDING_OF_DEVIATIONS
    return np.allclose(np.sqrt(np.abs(diagonal)), deviations, rtol=tolerance, atol=tolerance)


def _find_sign_of_correlations(diagonal: Floats, clues: Clues) -> str | None:
    """Return what shows that the numbers are correlations, as the predicate of a sentence."""
    caption = clues.margins.caption
    if clues.has_stars:
        return "has significance stars"
    if _SAYS_CORRELATIONS.search(caption) and not _SAYS_COVARIANCES.search(caption):
        return "has a title or note that speaks of correlations or reliabilities"
    if sum(map(is_number, clues.margins.deviations)) == len(diagonal):
        return "has standard deviations whose squares are not on its diagonal"
    if ((diagonal > -1) & (diagonal < 0)).all():
        return "has a negative diagonal, which is what a spreadsheet makes of numbers in brackets"
    return None


def _refuse_correlations_on_diagonal(diagonal: Floats, clues: Clues) -> None:
    """Raise if what seems to be the diagonal is the edge of a triangle that has none."""
    has_stars = any(isinstance(cell, Starred) for cell in clues.diagonal)
    has_both_signs = diagonal.min() < 0 < diagonal.max()
    if clues.is_triangle and (has_stars or has_both_signs):
        raise InputError(
            "Give each variable a line with its name, even if that line has no numbers. The "
            "numbers in the place of the diagonal look like correlations."
        )
