"""The parts of a self-contained HTML page. All text is escaped here."""

import base64
from collections.abc import Iterable
from html import escape

import pandas as pd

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
# Nothing may be fetched or run, whatever a name holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_HEADINGS = {
    "std_err": "std err",
    "statistic": "z",
    "pvalue": "p",
    "pvalue_adj": "adj. p",
    "estimate_adj": "adj. estimate",
    "ci_lower": "lower",
    "ci_upper": "upper",
}


def document(title: str, sections: dict[str, list[str]]) -> str:
    """`sections` has the parts under each heading."""
    headed = list(enumerate(sections.items()))
    links = "".join(f'<a href="#s{k}">{escape(heading)}</a>' for k, (heading, _) in headed)
    body = (f'<h2 id="s{k}">{escape(name)}</h2>\n{"".join(parts)}' for k, (name, parts) in headed)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{escape(title)}</h1>\n<nav>{links}</nav>",
            *body,
            "</body>\n</html>\n",
        ]
    )


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>\n"


def numbered_list(texts: Iterable[str]) -> str:
    return f"<ol>{''.join(f'<li>{escape(text)}</li>' for text in texts)}</ol>\n"


def image(content: bytes, kind: str, caption: str) -> str:
    source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    text = escape(caption)
    return f'<figure><img src="{source}" alt="{text}"><figcaption>{text}</figcaption></figure>\n'


def scrolling_table(table: Table) -> str:
    return f'<div class="scroll" tabindex="0">{table.as_html()}</div>\n'


def render_table(frame: pd.DataFrame, title: str) -> str:
    is_number = [dtype.kind == "f" for dtype in frame.dtypes]
    rows = [
        [
            _cell(value) if numeric else str(value)
            for value, numeric in zip(row, is_number, strict=True)
        ]
        for row in frame.itertuples(index=False)
    ]
    header = [_HEADINGS.get(name, name) for name in frame.columns]
    return scrolling_table(
        Table(title, header, rows, "".join("lr"[numeric] for numeric in is_number))
    )


def _cell(value: float) -> str:
    return "" if pd.isna(value) else format_number(value)
