"""Numbers such as 88 or -99 that stand for a missing value."""

from collections.abc import Iterator

import numpy as np

from selgraph._common.types import Floats

_NINES = [nines - less for nines in (9, 99, 999, 9999, 99999, 999999) for less in range(4)]
_REPEATED = [int(digit * length) for digit in "5678" for length in range(2, 7)]
_CODES = np.setdiff1d([*_NINES, *_REPEATED], [6])
_CODES = np.concatenate([-_CODES, -np.arange(1, 7), _CODES])
_WIDEST_SCALE, _LEAST_ROWS = 10, 5
_ROWS_EXPECTED_IN_GAP = 6


def missing_code_notes(values: Floats, names: list[str]) -> Iterator[tuple[str, str]]:
    """Each doubtful column's name, and the note on it."""
    ends = [end.reduce(values, axis=0, initial=np.nan) for end in (np.fmin, np.fmax)]
    for place in np.flatnonzero(np.isin(ends, _CODES).any(axis=0)):
        column = values[np.isfinite(values[:, place]), place]
        if codes := _codes(column):
            is_code, spelt = np.isin(column, codes), " and ".join(f"{code:.0f}" for code in codes)
            rest = column[~is_code]
            yield (
                names[place],
                f"Column {names[place]!r} has {spelt} in {is_code.sum()} of its rows, far from its "
                f"other values ({rest.min():g} to {rest.max():g}). A code for missing makes false "
                "edges: if that is one, make it missing, as na_values= does on reading.",
            )


def _codes(column: Floats) -> list[float]:
    """At either end, the values that look like codes and lie beyond a telling gap."""
    levels, counts = np.unique(column, return_counts=True)
    ordinary = np.flatnonzero(~np.isin(levels, _CODES))
    if len(ordinary) < 2 or counts[ordinary].sum() < _LEAST_ROWS:
        return []
    inner, found = levels[ordinary[0] : ordinary[-1] + 1], []
    for outward in (np.arange(ordinary[0], -1, -1), np.arange(ordinary[-1], len(levels))):
        for step in range(1, len(outward)):
            last, beyond = outward[step - 1], outward[step:]
            gap = abs(levels[beyond[0]] - levels[last])
            if _is_telling(gap, counts[last], counts[beyond].max(), inner):
                found += list(levels[beyond])
                break
    return sorted(found)


def _is_telling(gap: float, rows_before: int, rows_beyond: int, inner: Floats) -> bool:
    """On a short scale, a gap that many rows should fill. Elsewhere, one that is long."""
    spread, steps = float(np.ptp(inner)), np.diff(inner)
    if gap > 2 * spread + 1:
        return True
    if spread <= _WIDEST_SCALE and (inner % 1 == 0).all():
        empty_steps = gap / steps.min() - 1
        return bool(empty_steps * np.sqrt(rows_before * rows_beyond) >= _ROWS_EXPECTED_IN_GAP)
    is_pile = rows_beyond >= 3 and gap > max(spread / 4, 1.5 * steps.max())
    return bool(gap > 2 * spread or is_pile)
