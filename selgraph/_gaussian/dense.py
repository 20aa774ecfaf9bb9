"""Positive definite linear algebra on |E| x |E| matrices, in place and panel by panel.

A panel is a run of adjacent rows or columns. One LAPACK call on a large matrix runs for minutes,
ignores Ctrl-C, and copies its input. Between panels, Python can take the interrupt and report
progress.

NumPy stores a matrix by rows, and BLAS and LAPACK read it by columns. They are therefore handed
the transpose, which needs no copy, and see a lower triangle as an upper one.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.linalg import blas, lapack

from selgraph._common.runtime import compiled, progress
from selgraph._common.types import Floats, Ints

_ONE_CALL_SIDE = 2000  # up to this side, a single LAPACK call is quick enough

# Panels are wide enough for fast products, and many enough to waste little on the diagonal blocks.
_MIN_PANEL_WIDTH = 96
_MAX_PANEL_WIDTH = 512
_PANELS_PER_MATRIX = 24
_MULTIPLICATIONS_PER_PANEL = 4e10

# Products of smaller single-precision numbers can be subnormal, which some processors are slow at.
_NEGLIGIBLE = 1e-9


def panels(size: int, label: str | None = None, *, backward: bool = False) -> Iterable[slice]:
    """Slices that cut range(size) into panels. With a `label`, a long loop shows its progress."""
    affordable_width = _MULTIPLICATIONS_PER_PANEL / max(size, 1) ** 2
    preferred_width = min(size / _PANELS_PER_MATRIX, affordable_width, _MAX_PANEL_WIDTH)
    width = int(max(preferred_width, _MIN_PANEL_WIDTH))
    parts = [slice(start, min(start + width, size)) for start in range(0, size, width)]
    if backward:
        parts.reverse()
    return progress(parts, label) if label else parts


def factorize(matrix: Floats) -> Floats:
    """Overwrite `matrix` with its lower Cholesky factor, or raise LinAlgError."""
    if len(matrix) <= _ONE_CALL_SIDE:
        return _factorize_at_once(matrix)
    for part in panels(len(matrix), "factorising"):
        done = slice(None, part.start)
        onward = slice(part.start, None)
        after = slice(part.stop, None)
        matrix[onward, part] -= matrix[onward, done] @ matrix[part, done].T
        _factorize_at_once(matrix[part, part])
        matrix[part, after] = 0.0
        matrix[after, part] = matrix[after, part] @ _inverse_diagonal_block(matrix, part).T
    return matrix


def _factorize_at_once(matrix: Floats) -> Floats:
    upper, error_code = lapack.dpotrf(matrix.T, overwrite_a=True)
    # LAPACK may let a NaN through, but it then spreads to the last entry.
    if error_code != 0 or not np.isfinite(upper[-1, -1]):
        raise np.linalg.LinAlgError("The matrix is not positive definite.")
    matrix[:] = upper.T  # free where LAPACK could work in place
    return matrix


def _inverse_diagonal_block(factor: Floats, part: slice) -> Floats:
    """The inverse of the lower triangular factor[part, part]."""
    inverse, _ = lapack.dtrtri(factor[part, part], lower=True)
    return inverse


def is_positive_definite(matrix: Floats) -> bool:
    """Whether `matrix` is positive definite. It is overwritten."""
    try:
        factorize(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def invert(matrix: Floats) -> Floats:
    """Overwrite a positive definite `matrix` with its inverse, or raise LinAlgError."""
    factorize(matrix)
    # From the last panel backward: matrix[after, after] already holds its block of the inverse,
    # while the columns `part` still hold the factor.
    for part in panels(len(matrix), "inverting", backward=True):
        after = slice(part.stop, None)
        inverse_block = _inverse_diagonal_block(matrix, part)
        slopes = matrix[after, part] @ inverse_block
        below_diagonal = -(matrix[after, after] @ slopes)
        on_diagonal = inverse_block.T @ inverse_block - slopes.T @ below_diagonal
        matrix[part, part] = (on_diagonal + on_diagonal.T) / 2
        matrix[after, part] = below_diagonal
        matrix[part, after] = below_diagonal.T
    return matrix


def invert_factor(factor: Floats) -> Floats:
    """Overwrite a lower triangular `factor` with its inverse."""
    if len(factor) <= _ONE_CALL_SIDE:
        upper_inverse, _ = lapack.dtrtri(factor.T, overwrite_c=True)
        factor[:] = upper_inverse.T
        return factor
    for part in panels(len(factor), "inverting", backward=True):
        after = slice(part.stop, None)
        inverse_block = _inverse_diagonal_block(factor, part)
        factor[part, part] = inverse_block
        inverse_after = factor[after, after]
        factor[after, part] = lower_times(inverse_after, factor[after, part] @ -inverse_block)
    return factor


def lower_times(lower: Floats, matrix: Floats, label: str | None = None) -> Floats:
    """Overwrite `matrix` with lower @ matrix, for a lower triangular `lower`."""
    # Backward, because a row of the product needs the rows above it as they were.
    for part in panels(len(lower), label, backward=True):
        matrix[part] = lower[part, : part.stop] @ matrix[: part.stop]
    return matrix


def add_diagonal(matrix: Floats, diagonal: Floats | float, out: Floats) -> Floats:
    """Fill `out` with matrix + diag(diagonal)."""
    out[:] = matrix
    out[np.diag_indices(len(out))] += diagonal
    return out


def whiten(factor: Floats, matrix: Floats) -> Floats:
    """Overwrite `matrix` with factor⁻¹ @ matrix, for a lower triangular `factor`."""
    for part in panels(len(factor), "solving"):
        done = slice(None, part.start)
        remainder = matrix[part] - factor[part, done] @ matrix[done]
        matrix[part] = _inverse_diagonal_block(factor, part) @ remainder
    return matrix


def solve(factor: Floats, vector: Floats) -> Floats:
    """(factor @ factor.T)⁻¹ @ vector, for a lower triangular `factor`."""
    upper = factor.T
    whitened = blas.dtrsv(upper, vector, trans=True)
    return blas.dtrsv(upper, whitened)


def gram_times(lower: Floats, vector: Floats) -> Floats:
    """lower.T @ lower @ vector, for a lower triangular `lower`."""
    upper = lower.T
    lower_times_vector = blas.dtrmv(upper, vector, trans=True)
    return blas.dtrmv(upper, lower_times_vector)


def symmetric_times(symmetric: Floats, vector: Floats) -> Floats:
    """symmetric @ vector, reading half of the matrix."""
    return blas.dsymv(1.0, symmetric.T, vector)


def squared_correlations(lower: Floats, variances: Floats) -> Callable[[Floats], Floats]:
    """A function that multiplies a vector by a matrix of squared correlations with zero diagonal.

    They are the correlations of the covariance lower.T @ lower, whose diagonal is `variances`.
    The work is in single precision, which halves the time.
    """
    deviations = np.sqrt(variances)
    # This first holds `lower` with columns of unit length. The squares then replace its rows.
    squares = np.zeros(lower.shape, np.float32)
    for part in panels(len(lower)):
        scaled = lower[part, : part.stop] / deviations[: part.stop]
        squares[part, : part.stop] = _drop_negligible(scaled)
    for part in panels(len(lower), "correlations"):
        scaled_onward = squares[part.start :]
        correlations = scaled_onward[:, part].T @ scaled_onward[:, : part.stop]
        squares[part, : part.stop] = _drop_negligible(correlations) ** 2
    np.fill_diagonal(squares, 0.0)

    def multiply(vector: Floats) -> Floats:
        return blas.ssymv(1.0, squares.T, vector)

    return multiply


def _drop_negligible(values: np.ndarray) -> np.ndarray:
    return np.where(np.abs(values) <= _NEGLIGIBLE, 0.0, values)


def symmetric_from_panels(out: Floats, lower_panel: Callable[[slice], Floats]) -> Floats:
    """Fill `out` with a symmetric matrix, of which only the lower half is computed.

    `lower_panel(part)` gives the columns `part`, from row `part.start` down. It may read that same
    block of `out`, which has not been written to by then.
    """
    for part in panels(len(out), "covariance"):
        onward = slice(part.start, None)
        panel = lower_panel(part)
        out[onward, part] = panel
        out[part, onward] = panel.T
        out[part, part] = (out[part, part] + out[part, part].T) / 2
    return out


@compiled
def row_products(left: Floats, right: Floats, rows: Ints, cols: Ints) -> Floats:
    """(left @ right.T)[rows, cols], without computing the other entries."""
    products = np.empty(len(rows))
    for entry in range(len(rows)):
        left_row = left[rows[entry]]
        right_row = right[cols[entry]]
        total = 0.0
        for k in range(len(left_row)):
            total += left_row[k] * right_row[k]
        products[entry] = total
    return products
