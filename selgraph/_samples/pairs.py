"""Pairs of columns, and what every kind of correlation refuses about one."""

from itertools import combinations

from selgraph._common.errors import InputError
from selgraph._samples.observations import Observations
from selgraph._samples.standardize import FEW_ROWS

Pair = tuple[int, int]


def list_pairs(n_columns: int) -> list[Pair]:
    """Every pair (i, j) with i < j."""
    return list(combinations(range(n_columns), 2))


def perfect_correlation_error(data: Observations, pair: Pair, reason: str) -> InputError:
    """Blame the number of rows if they are few, and otherwise the columns, for this `reason`."""
    n_rows = len(data.rows_with(*pair))
    if n_rows < FEW_ROWS:
        return InputError(
            f"Use more observations. There are only {n_rows} rows for {data.pair_names([pair])}, "
            "too few to estimate their correlation: it reaches ±1."
        )
    return InputError(
        "Drop one of the two columns, or merge them. The correlation of "
        f"{data.pair_names([pair])} reaches ±1: {reason}."
    )


def no_variation_error(data: Observations, pair: Pair, column: int) -> InputError:
    """For a `column` that is constant wherever the other column of the `pair` has a value."""
    n_rows = len(data.rows_with(*pair))
    return InputError(
        f"{choose_remedy(data, 'Drop one of the two columns.')} {data.names([column])} does not "
        f"vary in the {n_rows} rows where {data.pair_names([pair])} are both observed."
    )


def choose_remedy(data: Observations, for_columns: str) -> str:
    """The remedy `for_columns`, unless the table has so few rows that those are to blame."""
    if len(data) < FEW_ROWS:
        return f"Use more observations. There are only {len(data)} rows."
    return for_columns
