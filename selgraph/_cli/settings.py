"""From the flags that both commands share to the options of `fit`."""

from pathlib import Path
from typing import Any

from selgraph._cli.arguments import Arguments, pick_given
from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._files.table import read_table
from selgraph._methods.settings import LAM_RULES, SETTING_NAMES

_NUMBERS_OR_FILES = ("lam", "randomization", "omega")


def read_settings(arguments: Arguments) -> dict[str, Any]:
    """Return the options of `fit` that were given, with the numbers of any file that one names."""
    settings = pick_given(arguments, SETTING_NAMES)
    for name, text in pick_given(arguments, _NUMBERS_OR_FILES).items():
        is_rule = name == "lam" and text in LAM_RULES
        if not is_rule:
            settings[name] = _read_number_or_file(name, text)
    return settings


def _read_number_or_file(name: str, text: str) -> float | Floats:
    try:
        return float(text)
    except ValueError:
        pass
    if not Path(text).expanduser().is_file():
        hint = " Or write sparse or ebic." if name == "lam" else ""
        raise InputError(
            f"Give --{name} a number, or the name of a file.{hint} {text!r} is neither a number "
            "nor a file."
        )
    matrix = read_table(text, header=False, decimal=".").to_numpy()
    return matrix.ravel() if name == "omega" else matrix
