"""Influences are made for a few entries a node at a time, so memory grows as n p, not n p²."""

from selgraph._gaussian.support import Support

_FEWEST_PER_NODE = 2
_MOST_PER_NODE = 4
_VALUES_AT_ONCE = 1_000_000


def batch_entries(entries: Support, n_rows: int) -> list[slice]:
    """Divide the entries into batches whose influences are made at once."""
    width = _VALUES_AT_ONCE // n_rows
    width = min(max(width, _FEWEST_PER_NODE * entries.n_nodes), _MOST_PER_NODE * entries.n_nodes)
    return [slice(start, start + width) for start in range(0, len(entries), width)]
