"""An invisible layer over a figure, whose targets show a note when they are pointed at or focused.

It needs no script. A target is a box that holds its shapes and its note, and the style shows the
note while a shape is under the pointer. A point is x + iy, in inches from the lower left corner.
"""

import cmath
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_UNITS_PER_INCH = 1000
_SMALLEST_NODE_RADIUS = 8  # units
_FARTHEST_NOTE = 0.7  # of the figure's height

# From the back: each edge's wide halo, each edge itself, the nodes and the notes. So a halo hides
# no other edge.
STYLE = """
.layered { position: relative; max-width: 100%; margin: auto; } .layered img { width: 100%; }
.target svg { position: absolute; inset: 0; width: 100%; height: 100%; pointer-events: none;
  z-index: 2; fill: none; stroke: transparent; }
.target path, .target circle { vector-effect: non-scaling-stroke; outline: none; }
.target .halo { z-index: 1; stroke-width: 14px; } .target .core { stroke-width: 3px; }
.target .node { z-index: 3; stroke-width: 3px; }
.target path { pointer-events: stroke; } .target circle { pointer-events: all; }
.target span { display: none; position: absolute; z-index: 4; pointer-events: none;
  width: max-content; max-width: 100%; box-sizing: border-box; padding: 0.3rem 0.5rem;
  font-size: 0.8rem; line-height: 1.35; white-space: pre-line; background: #fff;
  border: 1px solid #444; border-radius: 4px; }
.target span::first-line { font-weight: bold; }
.target:hover span, .target:focus-within span { display: block; }
.target:hover :is(.core, .node), .target:focus-within :is(.core, .node) { stroke: #0009; }
.layered:has(.target:hover) .target:focus-within:not(:hover) span { display: none; }
@media print { .target { display: none; } }
"""


class EdgeTarget(NamedTuple):
    """A line through `points`, with a gap at each NaN. The Tab key stops only at major ones."""

    points: NDArray[np.complex128]
    lines: list[str]
    is_major: bool


class NodeTarget(NamedTuple):
    centre: complex
    radius: float
    lines: list[str]


class _Sheet(NamedTuple):
    """The figure's size, in inches."""

    width: float
    height: float

    def render_svg(self, kind: str, shape: str) -> str:
        box = f"0 0 {_UNITS_PER_INCH * self.width:.0f} {_UNITS_PER_INCH * self.height:.0f}"
        return f'<svg class="{kind}" viewBox="{box}">{shape}</svg>'

    def locate(self, point: complex) -> tuple[int, int]:
        """SVG counts down from the top."""
        from_top = self.height - point.imag
        return round(_UNITS_PER_INCH * point.real), round(_UNITS_PER_INCH * from_top)

    def trace(self, points: NDArray[np.complex128]) -> str:
        steps = []
        command = "M"
        for point in points.tolist():
            if cmath.isnan(point):
                command = "M"
                continue
            x, y = self.locate(point)
            steps.append(f"{command}{x} {y}")
            command = "L"
        return "".join(steps)

    def render_note(self, name: str, point: complex, margin: float, lines: list[str]) -> str:
        """The note opens towards the figure's middle, so that it stays within the figure."""
        across = 100 * point.real / self.width
        if point.imag > self.height / 2:
            side = "top"
            distance = self.height - point.imag + margin
        else:
            side = "bottom"
            distance = point.imag + margin
        distance = min(distance, _FARTHEST_NOTE * self.height)
        style = (
            f"left:{across:.1f}%;translate:-{across:.1f}%;"
            f"{side}:calc({100 * distance / self.height:.1f}% + 1em)"
        )
        text = escape("\n".join(lines))
        return f'<span id="{name}" role="tooltip" style="{style}">{text}</span>'


def render_layer(
    name: str, width: float, height: float, edges: list[EdgeTarget], nodes: list[NodeTarget]
) -> str:
    """The targets over a figure of this size. Its `name` must be the only one in the page.

    Of two edges that cross, the later one responds.
    """
    sheet = _Sheet(width, height)
    targets = [
        _render_node(f"{name}-node{number}", node, sheet) for number, node in enumerate(nodes)
    ]
    for number, edge in enumerate(edges):
        if len(edge.points):
            targets.append(_render_edge(f"{name}-edge{number}", edge, sheet))
    return "".join(f'<div class="target">{target}</div>\n' for target in targets)


def _render_node(name: str, node: NodeTarget, sheet: _Sheet) -> str:
    x, y = sheet.locate(node.centre)
    radius = max(round(_UNITS_PER_INCH * node.radius), _SMALLEST_NODE_RADIUS)
    circle = f'<circle cx="{x}" cy="{y}" r="{radius}" {_make_focusable(name, is_tab_stop=True)}/>'
    note = sheet.render_note(name, node.centre, node.radius, node.lines)
    return sheet.render_svg("node", circle) + note


def _render_edge(name: str, edge: EdgeTarget, sheet: _Sheet) -> str:
    steps = sheet.trace(edge.points)
    halo = f'<path d="{steps}" tabindex="-1" aria-hidden="true"/>'
    core = f'<path d="{steps}" {_make_focusable(name, edge.is_major)}/>'
    drawn = edge.points[~np.isnan(edge.points)]
    middle = complex(drawn.real.mean(), (drawn.imag.min() + drawn.imag.max()) / 2)
    note = sheet.render_note(name, middle, np.ptp(drawn.imag) / 2, edge.lines)
    return sheet.render_svg("halo", halo) + sheet.render_svg("core", core) + note


def _make_focusable(name: str, is_tab_stop: bool) -> str:
    """A tap focuses a shape, whether or not the Tab key stops at it."""
    return f'tabindex="{0 if is_tab_stop else -1}" role="img" aria-labelledby="{name}"'
