"""The options of the readers: the record that holds them, and their checks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import DecimalMark, IndexColumn, LineNumbers, MissingCodes, NaValues


@dataclass(frozen=True)
class Options:
    """What a user has said of a file. See `read_table` for the meaning of each field.

    Missing codes are held as text: `na_values` has those of all columns, and `na_in` those of
    single columns. None leaves a decision to the reader.
    """

    index: IndexColumn | None = None
    header: bool | None = None
    skip: frozenset[int] = frozenset()
    na_values: list[str] = field(default_factory=list)
    na_in: Mapping[str, list[str]] = field(default_factory=dict)
    sep: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    transpose: bool | None = None
    value_labels: bool = True

    @classmethod
    def from_arguments(
        cls,
        *,
        index: IndexColumn | None = None,
        header: bool | None = None,
        skip: LineNumbers = (),
        na_values: NaValues = (),
        na_in: Mapping[str, list[str]] | None = None,
        sep: str | None = None,
        decimal: DecimalMark | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        transpose: bool | None = None,
        value_labels: bool = True,
    ) -> "Options":
        """Build the options from a reader's arguments, checking those that need no file."""
        if decimal is not None:
            checks.choice("decimal", decimal, (".", ","))
        if header is not None:
            header = checks.flag("header", header)
        if transpose is not None:
            transpose = checks.flag("transpose", transpose)
        if value_labels is not None:  # None, which is R's NULL, acts as False
            value_labels = checks.flag("value_labels", value_labels)

        if isinstance(na_values, Mapping):
            shared_codes = []
            codes_by_column = {str(name): _to_texts(codes) for name, codes in na_values.items()}
        else:
            shared_codes = _to_texts(na_values)
            codes_by_column = dict(na_in) if na_in else {}

        lines = frozenset(checks.count("A line in skip=", line, 1) for line in _to_list(skip))
        return cls(
            index=index,
            header=header,
            skip=lines,
            na_values=shared_codes,
            na_in=codes_by_column,
            sep=sep,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            transpose=transpose,
            value_labels=value_labels,
        )

    def refuse(self, kind: str, *names: str) -> None:
        """Raise if one of these options is set, since it does nothing for this `kind` of file."""
        unset: tuple[object, ...] = (None, frozenset(), [], {})
        for name in names:
            if getattr(self, name) not in unset:
                raise InputError(f"Leave out {name}=, which does not apply to {kind}.")

    def missing_codes_by_column(self, names: list[str]) -> dict[str, list[str]]:
        """The codes of each of these columns. Codes for any other column are an error."""
        unknown = [name for name in self.na_in if name not in names]
        if unknown:
            raise InputError(
                f"Check the spelling. Missing codes are given for {quote_list(unknown)}, which is "
                "no column of values." + suggest_nearest(unknown[0], names)
            )
        return {name: self.na_values + self.na_in.get(name, []) for name in names}


def _to_list(one_or_several: Any) -> list[object]:
    if pd.api.types.is_list_like(one_or_several):
        return list(one_or_several)
    return [one_or_several]


def _to_texts(codes: MissingCodes) -> list[str]:
    return [str(code) for code in _to_list(codes)]
