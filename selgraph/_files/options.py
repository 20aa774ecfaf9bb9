"""What a user can say of a file, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list, suggest_nearest


@dataclass(frozen=True)
class Options:
    """The arguments of `read_table`. `na_values` is for all columns, and `na_in` for some."""

    index: Any = None
    header: bool | None = None
    skip: frozenset[int] = frozenset()
    na_values: list[str] = field(default_factory=list)
    na_in: dict[str, list[str]] = field(default_factory=dict)
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    transpose: bool | None = None
    value_labels: bool = True

    @classmethod
    def checked(cls, *, skip: Any = (), na_values: Any = (), **given: Any) -> "Options":
        if given.get("decimal") is not None:
            checks.choice("decimal", given["decimal"], (".", ","))
        for name in ("header", "transpose", "value_labels"):
            if given.get(name) is not None:
                given[name] = checks.flag(name, given[name])
        if isinstance(na_values, Mapping):
            given["na_in"] = {str(name): _texts(codes) for name, codes in na_values.items()}
        else:
            given["na_values"] = _texts(na_values)
        lines = frozenset(checks.count("A line in skip=", line, 1) for line in _several(skip))
        return cls(skip=lines, **given)

    def refuse(self, kind: str, *names: str) -> None:
        """An option that would do nothing must not seem to have worked."""
        if given := [
            name for name in names if getattr(self, name) not in (None, frozenset(), [], {})
        ]:
            raise InputError(f"{given[0]}= does not apply to {kind}.")

    def missing_codes(self, names: list[str]) -> dict[str, list[str]]:
        """Those of each column."""
        if unknown := [name for name in self.na_in if name not in names]:
            raise InputError(
                f"Missing codes are given for {quote_list(unknown)}, which is no column of values."
                + suggest_nearest(unknown[0], names)
            )
        return {name: self.na_values + self.na_in.get(name, []) for name in names}


def _several(values: Any) -> list[Any]:
    return list(values) if pd.api.types.is_list_like(values) else [values]


def _texts(codes: Any) -> list[str]:
    return [str(code) for code in _several(codes)]
