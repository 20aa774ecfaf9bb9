"""Runs the code of the README and each vignette, and writes its output and figures under it.

Run it with `python -m vignettes.render`.
"""

import contextlib
import io
import re
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

FOLDER = Path(__file__).parent
PAGES = [FOLDER.parent / "README.md", *sorted(FOLDER.glob("*.md"))]
_BLOCK = re.compile(
    r"(?P<source>```python\n(?P<code>.*?)```\n)(\n```text\n.*?```\n)?(\n!\[Figure\]\([^)]*\)\n)*",
    re.DOTALL,
)
_DISPLAY = {"display.width": 120, "display.max_columns": 20, "display.max_colwidth": 60}


def render(page, figures):
    """The page with fresh output. Its figures are saved in the folder `figures`."""
    namespace, drawn = {}, []
    plt.close("all")

    def run(block):
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), warnings.catch_warnings(action="ignore"):
            for kind in (UserWarning, RuntimeWarning):
                warnings.simplefilter("default", kind)
            warnings.showwarning = lambda text, kind, *_, **__: print(f"{kind.__name__}: {text}")
            exec(block["code"], namespace)
        lines = "".join(line.rstrip() + "\n" for line in printed.getvalue().splitlines())
        text = block["source"] + (f"\n```text\n{lines}```\n" if lines else "")
        for number in plt.get_fignums():
            drawn.append(f"{page.stem}-{len(drawn) + 1}.png")
            plt.figure(number).savefig(figures / drawn[-1], dpi=110)
            text += f"\n![Figure](figures/{drawn[-1]})\n"
        plt.close("all")
        return text

    source = page.read_text("utf-8")
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        pd.option_context(*sum(_DISPLAY.items(), ())),
    ):
        return _BLOCK.sub(run, source)


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for page in PAGES:
        page.write_text(render(page, FOLDER.resolve() / "figures"), "utf-8")
