"""Which design a model's arguments ask for."""

from typing import Any, TypeAlias

from selgraph._common.errors import InputError
from selgraph._samples.designs.clustered import Clustered
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.designs.panel import Panel, PanelRows
from selgraph._samples.designs.request import BaseDesign, DesignRequest
from selgraph._samples.designs.series import SerialRows, TimeSeries
from selgraph._samples.designs.survey import Survey, SurveyRows

DESIGNS: list[type[SamplingDesign]] = [
    IndependentRows,
    Clustered,
    SerialRows,
    PanelRows,
    SurveyRows,
]
# What a model takes as `design`.
Design: TypeAlias = TimeSeries | Panel | Survey


def request_design(*, clusters: Any = None, design: Any = None) -> DesignRequest:
    """Return the design that these arguments of a model ask for."""
    if design is None:
        if clusters is None:
            return DesignRequest()
        return DesignRequest(Clustered, {"clusters": clusters})
    if not isinstance(design, BaseDesign):
        raise InputError(
            "Pass TimeSeries(), Panel(person) or Survey(weights) as the design. It is "
            f"{design!r:.60}."
        )
    if clusters is not None:
        raise InputError(
            "Leave out clusters=, and name the independent units in the design: as a panel's "
            "person, or as a survey's psu. A model takes clusters or a design, and not both."
        )
    return design._request
