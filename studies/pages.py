"""Writes measured tables into the docs, between comment markers."""

import argparse
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parents[1] / "docs"


def requested(command: str, description: str | None, names: list[str]) -> list[str]:
    """The names given on the command line, or all of them."""
    parser = argparse.ArgumentParser(command, description=description)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(names)}; default: all")
    given = parser.parse_args().names
    if unknown := set(given) - set(names):
        parser.error(f"unknown: {', '.join(unknown)}")
    return given or names


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.fillna("").to_numpy()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


def rate(value: float, error: float, least: float = 0, most: float = 1) -> str:
    """A rate, in bold if it misses its bounds, and its Monte Carlo error in thousandths."""
    if pd.isna(value):
        return ""
    text = marked(f"{value:.3f}", not least <= value <= most)
    return f"{text} (one run)" if pd.isna(error) else f"{text} ({1000 * error:.0f})"


def marked(text: str, is_miss: bool) -> str:
    return f"**{text}**" if is_miss else text


def replace_block(page: Path, name: str, text: str) -> None:
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, rest = page.read_text("utf-8").split(opening)
    page.write_text(f"{before}{opening}\n{text}\n{closing}{rest.split(closing)[1]}", "utf-8")
