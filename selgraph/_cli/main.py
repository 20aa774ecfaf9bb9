"""The entry to the command line. It runs a command, and prints its warnings and errors."""

import io
import sys
import warnings
from collections.abc import Sequence

from selgraph._cli.arguments import Arguments, build_parser
from selgraph._cli.fitting import run_fit
from selgraph._cli.output import tell_user
from selgraph._cli.planning import run_plan
from selgraph._cli.wording import spell_flag, with_flags
from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._common.memory import describe_shortage
from selgraph._common.usual_words import translate_all

_SUCCESS = 0
_FAILURE = 1
_INTERRUPTED = 130  # what a shell reports after Ctrl-C
_FLAGS_THAT_NEED_OUT = (
    "figures", "differences", "negligible", "stability", "case_drop", "measures", "nodes", "layout",
)  # fmt: skip


def main(command_line: Sequence[str] | None = None) -> int:
    """Run `selgraph` with these words, by default those of the process. Return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the console's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = translate_all(vars(build_parser().parse_args(command_line)))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SelgraphWarning)
            warnings.showwarning = _WarningPrinter()
            _run_command(arguments)
    except BrokenPipeError:  # the reader of the output, such as `head`, has had enough
        return _FAILURE
    except (InputError, FitError, OSError, ImportError) as error:
        tell_user(with_flags(f"error: {error}"))
        return _FAILURE
    except MemoryError as error:
        tell_user(f"error: {describe_shortage(error)}")
        return _FAILURE
    except KeyboardInterrupt:
        tell_user("interrupted")
        return _INTERRUPTED
    return _SUCCESS


def _run_command(arguments: Arguments) -> None:
    if "out" not in arguments:
        for name in _FLAGS_THAT_NEED_OUT:
            if name in arguments:
                flag = spell_flag(name)
                raise InputError(
                    f"Add --out FOLDER. {flag} needs --out, since it writes its results there."
                )
    if arguments["command"] == "fit":
        run_fit(arguments)
    else:
        run_plan(arguments)


class _WarningPrinter:
    """Prints a warning without the file and the line that Python would add, and only once.

    The report and each figure can give the same one.
    """

    def __init__(self) -> None:
        self._shown: set[str] = set()

    def __call__(self, message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in self._shown:
            self._shown.add(str(message))
            tell_user(with_flags(f"warning: {message}"))
