"""Positive definite linear algebra on |E| x |E| matrices, in place and panel by panel.

One LAPACK call on a large matrix runs for minutes, deaf to Ctrl-C, and copies its input.
Between panels Python can take the interrupt and report progress.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.linalg import blas, lapack

from selgraph._common.runtime import compiled, progress
from selgraph._common.types import Floats, Ints

_ONE_CALL_SIDE = 2000


def panels(size: int, label: str | None = None, *, backward: bool = False) -> Iterable[slice]:
    # Wide enough for fast products, narrow enough to waste little on the diagonal blocks, and at
    # most some 1e11 operations each.
    width = int(max(min(size / 24, 4e10 / max(size, 1) ** 2, 512), 96))
    parts = [slice(start, min(start + width, size)) for start in range(0, size, width)]
    parts = parts[::-1] if backward else parts
    return progress(parts, label) if label else parts


def _inverse_corner(factor: Floats, part: slice) -> Floats:
    return lapack.dtrtri(factor[part, part], lower=True)[0]


def factorize(matrix: Floats) -> Floats:
    """Overwrite `matrix` with its lower Cholesky factor, or raise LinAlgError."""
    if len(matrix) <= _ONE_CALL_SIDE:
        return _factorize_at_once(matrix)
    for part in panels(len(matrix), "factorising"):
        start, stop = part.start, part.stop
        matrix[start:, part] -= matrix[start:, :start] @ matrix[part, :start].T
        _factorize_at_once(matrix[part, part])
        matrix[part, stop:] = 0.0
        matrix[stop:, part] = matrix[stop:, part] @ _inverse_corner(matrix, part).T
    return matrix


def is_positive_definite(matrix: Floats) -> bool:
    """Whether `matrix` is positive definite. It is overwritten."""
    try:
        factorize(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def _factorize_at_once(matrix: Floats) -> Floats:
    upper, failed = lapack.dpotrf(matrix.T, overwrite_a=True)
    if failed or not np.isfinite(upper[-1, -1]):
        raise np.linalg.LinAlgError("The matrix is not positive definite.")
    matrix[:] = upper.T  # free where LAPACK could work in place
    return matrix


def invert(matrix: Floats) -> Floats:
    """Overwrite a positive definite `matrix` with its inverse, or raise LinAlgError."""
    factorize(matrix)
    for part in panels(len(matrix), "inverting", backward=True):
        rest = slice(part.stop, None)
        corner = _inverse_corner(matrix, part)
        slopes = matrix[rest, part] @ corner
        below = -(matrix[rest, rest] @ slopes)
        block = corner.T @ corner - slopes.T @ below
        matrix[part, part] = (block + block.T) / 2
        matrix[rest, part], matrix[part, rest] = below, below.T
    return matrix


def invert_factor(factor: Floats) -> Floats:
    """Overwrite a lower triangular `factor` with its inverse."""
    if len(factor) <= _ONE_CALL_SIDE:
        factor[:] = lapack.dtrtri(factor.T, overwrite_c=True)[0].T
        return factor
    for part in panels(len(factor), "inverting", backward=True):
        rest = slice(part.stop, None)
        factor[part, part] = corner = _inverse_corner(factor, part)
        factor[rest, part] = lower_times(factor[rest, rest], factor[rest, part] @ -corner)
    return factor


def lower_times(lower: Floats, matrix: Floats, label: str | None = None) -> Floats:
    """Overwrite `matrix` with lower @ matrix."""
    for part in panels(len(lower), label, backward=True):
        matrix[part] = lower[part, : part.stop] @ matrix[: part.stop]
    return matrix


def stiffened(matrix: Floats, diagonal: Floats | float, out: Floats) -> Floats:
    """Fill `out` with matrix + diag(diagonal)."""
    out[:] = matrix
    out[np.diag_indices(len(out))] += diagonal
    return out


def whiten(factor: Floats, matrix: Floats) -> Floats:
    """Overwrite `matrix` with factor⁻¹ @ matrix."""
    for part in panels(len(factor), "solving"):
        remainder = matrix[part] - factor[part, : part.start] @ matrix[: part.start]
        matrix[part] = _inverse_corner(factor, part) @ remainder
    return matrix


def solve(factor: Floats, vector: Floats) -> Floats:
    """(factor @ factor.T)⁻¹ @ vector."""
    upper = factor.T  # in the column order that BLAS takes without a copy
    return blas.dtrsv(upper, blas.dtrsv(upper, vector, trans=True))


def gram_times(lower: Floats, vector: Floats) -> Floats:
    """lower.T @ lower @ vector."""
    upper = lower.T
    return blas.dtrmv(upper, blas.dtrmv(upper, vector, trans=True))


def squared_correlations(lower: Floats, variances: Floats) -> Callable[[Floats], Floats]:
    """Products with the squared correlations of lower.T @ lower, off the diagonal.

    They are in single precision, which halves the time.
    """
    squares, deviations = np.zeros(lower.shape, np.float32), np.sqrt(variances)
    for part in panels(len(lower)):
        scaled = lower[part, : part.stop] / deviations[: part.stop]
        # Products of tiny numbers would be subnormal, which is very slow on some processors.
        squares[part, : part.stop] = scaled * (np.abs(scaled) > 1e-9)
    for part in panels(len(lower), "correlations"):
        below = squares[part.start :]
        correlations = below[:, part].T @ below[:, : part.stop]
        squares[part, : part.stop] = (correlations * (np.abs(correlations) > 1e-9)) ** 2
    np.fill_diagonal(squares, 0.0)
    return lambda vector: blas.ssymv(1.0, squares.T, vector)


def times(symmetric: Floats, vector: Floats) -> Floats:
    """symmetric @ vector, reading half of the matrix."""
    return blas.dsymv(1.0, symmetric.T, vector)


def symmetric_from_panels(out: Floats, lower_panel: Callable[[slice], Floats]) -> Floats:
    """Fill `out`, given the columns `part` from their diagonal down. Halves the work."""
    for part in panels(len(out), "covariance"):
        panel = lower_panel(part)
        out[part.start :, part], out[part, part.start :] = panel, panel.T
        out[part, part] = (out[part, part] + out[part, part].T) / 2
    return out


@compiled
def row_products(left: Floats, right: Floats, rows: Ints, cols: Ints) -> Floats:
    """(left @ right.T)[rows, cols], without the other entries."""
    products = np.empty(len(rows))
    for entry in range(len(rows)):
        first, second, total = left[rows[entry]], right[cols[entry]], 0.0
        for k in range(len(first)):
            total += first[k] * second[k]
        products[entry] = total
    return products


def conjugate_gradients(
    apply: Callable[[Floats], Floats],
    precondition: Callable[[Floats], Floats],
    target: Floats,
    *,
    tolerance: float,
    max_steps: int,
) -> Floats | None:
    """Solve apply(x) = target, or return None if that takes too many steps.

    SciPy's `cg` stops on the plain residual. The preconditioned one is free of units, and
    is what bounds the error of a Newton step.
    """
    solution, residual = np.zeros_like(target), target.copy()
    direction = precondition(residual)
    size = residual @ direction
    goal = tolerance**2 * size
    for _ in range(max_steps):
        if size <= goal:
            break
        image = apply(direction)
        step = size / (direction @ image)
        solution += step * direction
        residual -= step * image
        preconditioned = precondition(residual)
        size, previous = residual @ preconditioned, size
        direction = preconditioned + size / previous * direction
    return solution if 0 <= size <= goal else None
