"""The parts of a self-contained HTML page. All text is escaped here."""

import base64
from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd

from selgraph._report import pointing
from selgraph._report.rendering import Table, format_number

_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0 auto;
  padding: 1rem; max-width: 52rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; }
h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc; }
a { color: #0072B2; } nav a { margin-right: 0.8rem; display: inline-block; }
figure { margin: 1.2rem 0; } img { display: block; max-width: 100%; height: auto; margin: auto; }
figcaption, caption { font-size: 0.9rem; color: #444; text-align: left; padding: 0.3rem 0; }
.scroll { overflow: auto; max-height: 32rem; margin: 0.8rem 0; }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.6rem; white-space: nowrap; border-bottom: 1px solid #eee; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #888; }
@media print { nav { display: none; } .scroll { max-height: none; }
  figure { break-inside: avoid; } }
"""
_PIXELS_PER_INCH = 160  # a figure made for print is enlarged, to be read and pointed at
# Nothing may be fetched or run, whatever a name holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_HEADINGS = {
    "std_err": "std err",
    "statistic": "z",
    "pvalue": "p",
    "pvalue_adj": "adj. p",
    "ci_lower": "lower",
    "ci_upper": "upper",
}


def document(title: str, sections: dict[str, list[str]]) -> str:
    """The whole page, with a link to each section. `sections` has the HTML under each heading."""
    links = []
    body = []
    for number, (heading, parts) in enumerate(sections.items()):
        links.append(f'<a href="#s{number}">{escape(heading)}</a>')
        body.append(f'<h2 id="s{number}">{escape(heading)}</h2>')
        body.append("".join(parts))
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(title)}</title>",
        f"<style>{_STYLE}{pointing.STYLE}</style>",
        "</head>",
        "<body>",
        f"<h1>{escape(title)}</h1>",
        f"<nav>{''.join(links)}</nav>",
        *body,
        "</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>\n"


def numbered_list(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<ol>{items}</ol>\n"


def image(content: bytes, kind: str, caption: str) -> str:
    """A figure that embeds an image file's `content`. `kind` is its MIME subtype, such as "png"."""
    return _add_caption(_embed(content, kind, caption), caption)


def layered_image(content: bytes, kind: str, caption: str, layer: str, inches: float) -> str:
    """As `image`, under a `layer` from `pointing`. The figure is so many `inches` wide."""
    style = f"width:{_PIXELS_PER_INCH * inches:.0f}px"
    box = f'<div class="layered" style="{style}">{_embed(content, kind, caption)}{layer}</div>'
    return _add_caption(box, caption)


def _embed(content: bytes, kind: str, description: str) -> str:
    encoded = base64.b64encode(content).decode()
    return f'<img src="data:image/{kind};base64,{encoded}" alt="{escape(description)}">'


def _add_caption(content: str, caption: str) -> str:
    return f"<figure>{content}<figcaption>{escape(caption)}</figcaption></figure>\n"


def scrolling_table(table: Table) -> str:
    """The table in a box of limited height, which the keyboard can scroll too."""
    return f'<div class="scroll" tabindex="0">{table.as_html()}</div>\n'


def render_table(frame: pd.DataFrame, title: str) -> str:
    """A tidy table as a scrolling one, with short headings, and floats rounded and set right."""
    is_float = [dtype.kind == "f" for dtype in frame.dtypes]
    header = [_HEADINGS.get(name, name) for name in frame.columns]
    rows = [_format_row(row, is_float) for row in frame.itertuples(index=False)]
    align = "".join("r" if column_is_float else "l" for column_is_float in is_float)
    return scrolling_table(Table(title=title, header=header, rows=rows, align=align))


def _format_row(row: Iterable[Any], is_float: list[bool]) -> list[str]:
    cells = []
    for value, column_is_float in zip(row, is_float, strict=True):
        if not column_is_float:
            cells.append(str(value))
        elif pd.isna(value):
            cells.append("")
        else:
            cells.append(format_number(value))
    return cells
