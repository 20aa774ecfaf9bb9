"""Which design a model's arguments ask for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from selgraph._common.errors import InputError, quote_list
from selgraph._samples.designs.clustered import Clustered
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.independent import IndependentRows

DESIGNS: list[type[SamplingDesign]] = [IndependentRows, Clustered]


@dataclass(frozen=True)
class DesignRequest:
    """A design that has yet to meet its rows.

    `labels` has the user's value for each of the design's `label_nouns`: the name of a column, or
    one label a row.
    """

    kind: type[SamplingDesign] = IndependentRows
    labels: Mapping[str, Any] = field(default_factory=dict)

    @property
    def unit_column(self) -> str | None:
        """The column that names each row's unit in all groups, once the labels are columns."""
        if self.kind.unit_argument is None:
            return None
        return self.labels[self.kind.unit_argument]


def request_design(**arguments: Any) -> DesignRequest:
    """Return the design that takes just those of the model's arguments which are not None."""
    labels = {name: value for name, value in arguments.items() if value is not None}
    for design in DESIGNS:
        if set(design.label_nouns) == set(labels):
            return DesignRequest(design, labels)
    raise InputError(
        "Describe the sampling design in one way. No design takes just the arguments "
        f"{quote_list(labels)}."
    )


def list_design_arguments() -> list[str]:
    """Return the names of all the arguments by which a model can ask for a design."""
    names = [name for design in DESIGNS for name in design.label_nouns]
    return list(dict.fromkeys(names))
