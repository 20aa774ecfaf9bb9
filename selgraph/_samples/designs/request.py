"""A design as the user describes it, before it has met any rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pandas.api.types import is_list_like

from selgraph._common.console import escape_for_console
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.independent import IndependentRows


@dataclass(frozen=True)
class DesignRequest:
    """The `kind` of design, and the user's arguments for it.

    `labels` has their value for those of the design's `label_nouns` that they gave: the name of a
    column, or one label a row.
    """

    kind: type[SamplingDesign] = IndependentRows
    labels: Mapping[str, Any] = field(default_factory=dict)
    lags: int = 0

    @property
    def is_default(self) -> bool:
        return self.kind is IndependentRows

    @property
    def unit_column(self) -> str | None:
        """The column that names each row's unit in all groups, once the labels are columns."""
        if self.kind.unit_argument is None:
            return None
        return self.labels[self.kind.unit_argument]


class BaseDesign:
    """The base of the public classes that a model takes as `design`."""

    def __init__(self, kind: type[SamplingDesign], *, lags: int = 0, **labels: Any) -> None:
        given = {argument: value for argument, value in labels.items() if value is not None}
        self._request = DesignRequest(kind, given, lags)

    def __repr__(self) -> str:
        arguments = [
            f"{argument}=<{len(value)} values>" if is_list_like(value) else f"{argument}={value!r}"
            for argument, value in self._request.labels.items()
        ]
        if self._request.lags:
            arguments.append(f"lags={self._request.lags}")
        return escape_for_console(f"{type(self).__name__}({', '.join(arguments)})")
