"""Runs the code of the README and each vignette, and writes its output and figures under it.

Run it with `python -m vignettes.render`.
"""

import contextlib
import io
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

FOLDER = Path(__file__).parent
PAGES = [FOLDER.parent / "README.md", *sorted(FOLDER.glob("*.md"))]
# A block of Python, with the output and the figures that the last run wrote under it.
_BLOCK = re.compile(
    r"(?P<source>```python\n(?P<code>.*?)```\n)"
    r"(\n```text\n.*?```\n)?"
    r"(\n!\[Figure\]\([^)]*\)\n)*",
    re.DOTALL,
)
_FIGURE_DPI = 110


def render(page: Path, figures: Path) -> str:
    """The page's text with fresh output. Its figures are saved in the folder `figures`."""
    source = page.read_text("utf-8")
    runner = _PageRunner(page.stem, figures)
    plt.close("all")
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        pd.option_context("display.width", 120),
        pd.option_context("display.max_columns", 20),
        pd.option_context("display.max_colwidth", 60),
    ):
        return _BLOCK.sub(runner.run_block, source)


class _PageRunner:
    """Runs the blocks of one page, which share their variables and number their figures in turn."""

    def __init__(self, page_name: str, figures: Path) -> None:
        self._page_name = page_name
        self._figures = figures
        self._namespace: dict[str, Any] = {}
        self._n_figures = 0

    def run_block(self, block: re.Match[str]) -> str:
        """The block's source, followed by what it prints and draws."""
        text = block["source"]
        output = self._capture_output(block["code"])
        if output:
            text += f"\n```text\n{output}```\n"
        for file_name in self._save_figures():
            text += f"\n![Figure](figures/{file_name})\n"
        return text

    def _capture_output(self, code: str) -> str:
        """Run the code, and return what it prints, with the warnings that a user would see."""
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), warnings.catch_warnings(action="ignore"):
            for category in (UserWarning, RuntimeWarning):
                warnings.simplefilter("default", category)
            warnings.showwarning = _print_warning
            exec(code, self._namespace)
        return "".join(line.rstrip() + "\n" for line in printed.getvalue().splitlines())

    def _save_figures(self) -> list[str]:
        """Save and close all open figures, and return the names of their files."""
        file_names = []
        for number in plt.get_fignums():
            self._n_figures += 1
            file_name = f"{self._page_name}-{self._n_figures}.png"
            plt.figure(number).savefig(self._figures / file_name, dpi=_FIGURE_DPI)
            file_names.append(file_name)
        plt.close("all")
        return file_names


def _print_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Without its file and line, which differ between machines."""
    print(f"{category.__name__}: {message}")


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for page in PAGES:
        page.write_text(render(page, FOLDER.resolve() / "figures"), "utf-8")
