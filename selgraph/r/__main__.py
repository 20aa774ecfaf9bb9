"""`python -m selgraph.r script.R [arguments]`: Rscript, with the R package attached."""

import argparse
import sys
from pathlib import Path

from selgraph.r._session import run, start

# As under Rscript: values print, warnings show, and commandArgs(TRUE) gives the arguments.
_SOURCE = """
options(warn = 1)
assign("commandArgs", envir = globalenv(), function(trailingOnly = FALSE) {
  c(if (!trailingOnly) c("R", paste0("--file=", arguments[1]), "--args"), arguments[-1])
})
tryCatch({
  source(arguments[1], print.eval = TRUE, encoding = "UTF-8")
  character()
}, error = conditionMessage, finally = grDevices::graphics.off())
"""


def _main() -> None:
    parser = argparse.ArgumentParser("python -m selgraph.r", description="Run an R script.")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    if not Path(options.script).is_file():
        sys.exit(f"Error: there is no file {options.script}")
    try:
        start()
    except ImportError as error:
        sys.exit(f"Error: {error}")
    from rpy2.rinterface_lib import callbacks

    callbacks.consolewrite_warnerror = lambda s: print(s, end="", file=sys.stderr)
    failure = run(_SOURCE, arguments=[options.script, *options.arguments])
    if len(failure):
        sys.exit(f"Error: {failure[0]}")


if __name__ == "__main__":
    _main()
