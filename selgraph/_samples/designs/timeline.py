"""Puts rows in time order, within their persons and blocks, and finds each one's earlier rows."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_numeric_dtype

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, info_note
from selgraph._common.types import Bools, Floats, Ints
from selgraph._samples.covariates import covariate_basis
from selgraph._samples.designs.rows import Arrangement, LabelledRows, read_numbers

# A block this long is a scan and no day. It can afford a mean of its own, and slopes.
_SCAN_ROWS = 50
_ROWS_PER_OWN_SLOPE = 3
_CLOCK_TYPES = ("datetime64", "datetime", "date", "time", "timedelta64", "timedelta", "period")


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """The `arrangement` of some rows, with each one's person and block.

    Both are numbered from 0 as they come, and no two persons share the number of a block.

    Attributes
    ----------
    has_scans
        Whether the blocks are long enough to be scans.
    has_long_segments
        Whether that holds of the `segments`, which then have their own slopes for covariates.

    The user's whole table decides both, so that all its groups are treated alike.
    """

    arrangement: Arrangement
    persons: Ints
    blocks: Ints
    has_scans: bool
    has_long_segments: bool

    @property
    def segments(self) -> Ints:
        """The stretches that have means of their own: the blocks if scans, or else the persons."""
        return self.blocks if self.has_scans else self.persons

    def keep(self, is_kept: Bools, note: Note | None = None) -> "Timeline":
        """Return some of the rows. The `note` tells the user of the others."""
        old = self.arrangement
        arrangement = Arrangement(
            rows=old.rows[is_kept],
            earlier=None if old.earlier is None else old.earlier[is_kept],
            notes=old.notes if note is None else [*old.notes, note],
        )
        return replace(
            self,
            arrangement=arrangement,
            persons=renumber(self.persons[is_kept]),
            blocks=renumber(self.blocks[is_kept]),
        )


def order_in_time(rows: LabelledRows) -> Timeline:
    """Return the usable rows in time order. With lags, just those whose earlier rows are known."""
    labels = rows.take_labels(rows.usable)
    persons = _rank_labels(labels, "person")
    blocks = persons * len(labels) + _rank_labels(labels, "blocks")
    if "time" in labels:
        times = _read_times(labels["time"], must_count_steps=rows.lags > 0)
    else:
        times = _count_steps(rows.all_labels)[rows.places[rows.usable]]

    # Where time runs on from block to block, it also orders the blocks.
    block_starts = pd.Series(times).groupby(blocks).transform("min").to_numpy()
    has_running_time = "time" in labels and not _has_overlapping_blocks(persons, blocks, times)
    order = np.lexsort([times, blocks, block_starts if has_running_time else blocks, persons])
    _require_distinct_times(labels.iloc[order], blocks[order], times[order])

    has_scans = _are_long(rows.all_labels, ["person", "blocks"])
    timeline = Timeline(
        arrangement=Arrangement(rows.usable[order]),
        persons=persons[order],
        blocks=renumber(blocks[order]),
        has_scans=has_scans,
        has_long_segments=has_scans or _are_long(rows.all_labels, ["person"]),
    )
    if rows.lags == 0:
        return timeline
    return _add_lags(timeline, times[order], rows)


def renumber(codes: Ints) -> Ints:
    """Number the codes from 0, in the order in which they first appear."""
    return pd.factorize(codes)[0]


def require_rows_for_own_slopes(covariates: Floats, segments: Ints) -> None:
    """Refuse covariates that would use up too much of each person's or scan's series."""
    lengths = np.bincount(segments)
    length = np.median(lengths)
    if _ROWS_PER_OWN_SLOPE * covariates.shape[1] <= length:
        return
    typical = np.argsort(lengths)[len(lengths) // 2]
    own = covariates[segments == typical]
    rank = covariate_basis(own, len(own)).shape[1]
    if _ROWS_PER_OWN_SLOPE * rank > length:
        raise InputError(
            "Use fewer covariates, or remove them from each series beforehand. They are fitted in "
            f"each person or scan, which needs {_ROWS_PER_OWN_SLOPE} rows for each of their terms. "
            f"A typical series has {length:.0f} rows, and {rank} terms with any lags."
        )


def join_covariates(*parts: Floats | None) -> Floats | None:
    given = [part for part in parts if part is not None]
    return np.hstack(given) if given else None


def describe_lags(lags: int) -> str:
    """Return what a contemporaneous network was adjusted for."""
    return "the previous time point" if lags == 1 else f"the previous {lags} time points"


def _are_long(labels: pd.DataFrame, arguments: list[str]) -> bool:
    """Whether the rows that share these labels are typically as many as a scan has."""
    given = [argument for argument in arguments if argument in labels]
    sizes = labels.groupby(given, sort=False, observed=True).size() if given else [len(labels)]
    return len(sizes) > 0 and bool(np.median(sizes) >= _SCAN_ROWS)


def _add_lags(timeline: Timeline, times: Floats, rows: LabelledRows) -> Timeline:
    ordered = timeline.arrangement.rows
    lags = rows.lags
    if lags >= len(ordered):
        raise InputError(f"Use fewer lags. lags={lags} leaves none of the {len(ordered)} rows.")
    before = np.arange(len(ordered))[:, None] - np.arange(1, lags + 1)
    is_known = before >= 0
    before = before.clip(0)
    is_known &= timeline.blocks[before] == timeline.blocks[:, None]
    is_known &= times[:, None] - times[before] == np.arange(1, lags + 1)
    is_known &= rows.has_all_nodes[ordered[before]]

    is_kept = np.logical_and.reduce(is_known, axis=1)
    if not is_kept.any():
        raise InputError(
            "Make time count steps, as 1, 2, 3, or leave lags at 0. No row has a complete row "
            f"in its block at {describe_lags(lags)}."
        )
    with_lags = replace(timeline, arrangement=Arrangement(ordered, earlier=ordered[before]))
    n_starts = np.minimum(np.bincount(timeline.blocks), lags).sum()
    # Lags always cost the first rows of each block, so that loss needs no note.
    if is_kept.sum() == len(ordered) - n_starts:
        return with_lags.keep(is_kept)
    text = (
        f"lags={lags} uses {is_kept.sum()} of {len(ordered)} rows. The others start a block, "
        "or follow a time point that was missed or is incomplete."
    )
    return with_lags.keep(is_kept, info_note("rows-without-lag", text))


def _rank_labels(labels: pd.DataFrame, argument: str) -> Ints:
    """Number the labels in an order that does not depend on that of the rows."""
    if argument not in labels:
        return np.zeros(len(labels), dtype=np.intp)
    column = labels[argument].infer_objects()
    if infer_dtype(column) not in ("string", "mixed", "mixed-integer"):
        return pd.factorize(column, sort=True)[0]
    codes, found = pd.factorize(column)
    order = sorted(range(len(found)), key=lambda code: _split_off_numbers(str(found[code])))
    return np.argsort(order)[codes]


def _split_off_numbers(label: str) -> list[str | int]:
    """This sorts 'day 2' before 'day 10'."""
    parts = re.split(r"([0-9]+)", label)
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _count_steps(labels: pd.DataFrame) -> Floats:
    """Without times, each row is one step after the last of its person and block."""
    if labels.columns.empty:
        return np.arange(len(labels), dtype=float)
    by_block = labels.groupby(list(labels.columns), dropna=False, sort=False, observed=True)
    return by_block.cumcount().to_numpy(dtype=float)


def _read_times(time: pd.Series, *, must_count_steps: bool) -> Floats:
    """Return numbers in the order of the times. Dates and clock times give only that order."""
    time = time.infer_objects()
    if is_numeric_dtype(time):
        times = read_numbers(time, "time")
        if not must_count_steps or (times % 1 == 0).all():
            return times
    if must_count_steps:
        raise InputError(
            "Number the time points, as 1, 2, 3, and skip those that were missed. With lags, "
            "time must count steps in whole numbers, so that each row's previous one is known."
        )
    is_ordered = isinstance(time.dtype, pd.CategoricalDtype) and time.dtype.ordered
    if not is_ordered and infer_dtype(time) not in _CLOCK_TYPES:
        dates = pd.to_datetime(time.astype(str), format="ISO8601", errors="coerce", utc=True)
        if dates.isna().any():
            raise InputError(
                "Convert time to numbers, dates or ordered categories. Text such as "
                f"{time[dates.isna().to_numpy()].iloc[0]!r} has no order in time."
            )
        time = dates
    return pd.factorize(time, sort=True)[0].astype(float)


def _has_overlapping_blocks(persons: Ints, blocks: Ints, times: Floats) -> bool:
    """Whether some person's blocks overlap in time, as when prompts are counted anew each day."""
    order = np.lexsort([times, persons])
    n_runs = np.count_nonzero(np.diff(blocks[order], prepend=-1))
    is_tied = (np.diff(times[order]) == 0) & (np.diff(persons[order]) == 0)
    return bool(n_runs > len(np.unique(blocks)) or is_tied.any())


def _require_distinct_times(labels: pd.DataFrame, blocks: Ints, times: Floats) -> None:
    """The rows are in order."""
    repeats = np.flatnonzero((np.diff(blocks) == 0) & (np.diff(times) == 0))
    if len(repeats) == 0:
        return
    remedy = "Remove the duplicate rows."
    if "blocks" not in labels:
        remedy += " If time starts again each day or scan, name those as blocks."
    if "person" not in labels:
        remedy += " If the rows are of several persons, use Panel."
    twins = labels.iloc[repeats[0] : repeats[0] + 2]
    shared = ", ".join(f"{argument} {column.iloc[0]}" for argument, column in twins.items())
    raise InputError(
        f"{remedy} {len(repeats)} row(s) repeat the time of another. For example, rows "
        f"{quote_list(twins.index)} both have {shared}."
    )
