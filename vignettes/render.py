"""Runs the code of the README and each vignette, and writes its output and figures under it.

Run it with `python -m vignettes.render`, or name some pages: `python -m vignettes.render ptsd`.
A page whose name ends in `-r` has its R code run, and any other its Python code. A figure keeps
the alternative text that the page gives it.
"""

import contextlib
import io
import re
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from selgraph import r
from studies import inputs

FOLDER = Path(__file__).parent
PAGES = [FOLDER.parent / "README.md", *sorted(FOLDER.glob("*.md"))]
# A block of code, with the output and the figures that the last run wrote under it.
_BLOCK = (
    r"(?P<source>```{language}\n(?P<code>.*?)```\n)"
    r"(\n```text\n.*?```\n)?"
    r"(?P<figures>(\n!\[[^]]*\]\(figures/[^)]*\)\n)*)"
)
_ALTERNATIVE_TEXT = re.compile(r"!\[([^]]*)\]")
_FIGURE_DPI = 110

# Runs `code` in `session` as R's console would, and returns what that would show.
_RUN_R_BLOCK = """
show_warning <- function(condition) {
  writeLines(strwrap(paste("Warning:", conditionMessage(condition)), width = 100))
  invokeRestart("muffleWarning")
}
run_statements <- function() {
  old_options <- options(width = 100)
  on.exit(options(old_options))
  png(file.path(folder, "%03d.png"), width = 7, height = 7, units = "in", res = dpi)
  on.exit(dev.off(), add = TRUE)
  for (statement in parse(text = code)) {
    result <- withVisible(eval(statement, session))
    if (result$visible) print(result$value)
  }
}
lines <- capture.output(withCallingHandlers(run_statements(), warning = show_warning))
paste(lines, collapse = "\\n")
"""


def render(page: Path, figures: Path) -> str:
    """The page's text with fresh output. Its figures are saved in the folder `figures`."""
    source = page.read_text("utf-8")
    runner_type = _RRunner if page.stem.endswith("-r") else _PythonRunner
    runner = runner_type(page.stem, figures)
    block = re.compile(_BLOCK.format(language=runner.language), re.DOTALL)
    with tempfile.TemporaryDirectory() as scratch:
        for file in (inputs.PTSD, inputs.NITIME):
            if file.url in page.read_text("utf-8"):  # the page has its reader download it
                shutil.copy(file.find(), scratch)
        with contextlib.chdir(scratch):
            return block.sub(runner.run_block, source)


class _PageRunner:
    """Runs the blocks of one page, which share their variables and number their figures in turn."""

    language: str

    def __init__(self, page_name: str, figures: Path) -> None:
        self._page_name = page_name
        self._figures = figures
        self._n_figures = 0

    def run_block(self, block: re.Match[str]) -> str:
        """The block's source, followed by what it prints and draws."""
        printed, images = self._execute(block["code"])
        output = "".join(line.rstrip() + "\n" for line in printed.splitlines())
        text = block["source"]
        if output:
            text += f"\n```text\n{output}```\n"

        descriptions = iter(_ALTERNATIVE_TEXT.findall(block["figures"]))
        for image in images:
            description = next(descriptions, "Figure")
            file_name = self._save_figure(image)
            text += f"\n![{description}](figures/{file_name})\n"
        return text

    def _execute(self, code: str) -> tuple[str, list[bytes]]:
        """Run the code. Return what it prints, warnings included, and its figures as PNG."""
        raise NotImplementedError

    def _save_figure(self, image: bytes) -> str:
        """Write the page's next figure, and return the name of its file."""
        self._n_figures += 1
        file_name = f"{self._page_name}-{self._n_figures}.png"
        (self._figures / file_name).write_bytes(image)
        return file_name


class _PythonRunner(_PageRunner):
    language = "python"

    def __init__(self, page_name: str, figures: Path) -> None:
        super().__init__(page_name, figures)
        self._namespace: dict[str, Any] = {}
        plt.close("all")

    def _execute(self, code: str) -> tuple[str, list[bytes]]:
        printed = io.StringIO()
        with (
            contextlib.redirect_stdout(printed),
            warnings.catch_warnings(action="ignore"),
            pd.option_context("display.width", 120),
            pd.option_context("display.max_columns", 20),
            pd.option_context("display.max_colwidth", 60),
        ):
            for category in (UserWarning, RuntimeWarning):
                warnings.simplefilter("default", category)
            warnings.showwarning = _print_warning
            exec(code, self._namespace)
        return printed.getvalue(), _collect_open_figures()


class _RRunner(_PageRunner):
    language = "r"

    def __init__(self, page_name: str, figures: Path) -> None:
        super().__init__(page_name, figures)
        self._session = r.run("new.env(parent = globalenv())")

    def _execute(self, code: str) -> tuple[str, list[bytes]]:
        with tempfile.TemporaryDirectory() as folder:
            printed = r.run(
                _RUN_R_BLOCK, code=code, session=self._session, folder=folder, dpi=_FIGURE_DPI
            )
            images = [path.read_bytes() for path in sorted(Path(folder).iterdir())]
        return r.from_r(printed), images


def _collect_open_figures() -> list[bytes]:
    """Close all of matplotlib's open figures, and return each as PNG."""
    images = []
    for number in plt.get_fignums():
        image = io.BytesIO()
        plt.figure(number).savefig(image, format="png", dpi=_FIGURE_DPI)
        images.append(image.getvalue())
    plt.close("all")
    return images


def _print_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Without its file and line, which differ between machines."""
    print(f"{category.__name__}: {message}")


def _choose_pages(names: list[str]) -> list[Path]:
    """The pages with these names, or all pages if there are no names."""
    page_of_name = {page.stem: page for page in PAGES}
    for name in names:
        if name not in page_of_name:
            sys.exit(f"Choose among {', '.join(page_of_name)}. There is no page {name!r}.")
    return [page_of_name[name] for name in names] or PAGES


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for page in _choose_pages(sys.argv[1:]):
        page.write_text(render(page, FOLDER.resolve() / "figures"), "utf-8")
