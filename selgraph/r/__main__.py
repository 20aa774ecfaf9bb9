"""`python -m selgraph.r script.R [arguments]`: Rscript, with the R package attached."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from selgraph.r._session import run, start

# As under Rscript: values print, warnings show, and commandArgs(TRUE) gives the arguments.
# The value is the message of the script's error, or an empty vector if it ran to its end.
_SOURCE_SCRIPT = """
options(warn = 1)
assign("commandArgs", envir = globalenv(), value = function(trailingOnly = FALSE) {
  arguments <- as.character(arguments)
  if (trailingOnly) arguments else c("R", paste0("--file=", script), "--args", arguments)
})
tryCatch(
  {
    source(script, print.eval = TRUE, encoding = "UTF-8")
    character()
  },
  error = conditionMessage,
  finally = grDevices::graphics.off()
)
"""


def _main() -> None:
    options = _parse_command_line()
    script = Path(options.script).expanduser()
    if not script.is_file():
        sys.exit(f"Error: there is no file {options.script}")
    try:
        start()
    except ImportError as error:
        sys.exit(f"Error: {error}")
    _send_r_messages_to_stderr()

    outcome = run(_SOURCE_SCRIPT, script=str(script), arguments=options.arguments)
    errors = cast(Sequence[str], outcome)
    if len(errors) > 0:
        sys.exit(f"Error: {errors[0]}")


def _parse_command_line() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m selgraph.r", description="Run an R script.")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    return parser.parse_args()


def _send_r_messages_to_stderr() -> None:
    """Print R's messages and warnings as they are. rpy2 would log each, with a prefix."""
    from rpy2.rinterface_lib import callbacks

    def print_to_stderr(s: str) -> None:
        print(s, end="", file=sys.stderr)

    callbacks.consolewrite_warnerror = print_to_stderr


if __name__ == "__main__":
    _main()
