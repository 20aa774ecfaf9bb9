"""Takes the usual words for the values of flags, and answers a flag that does not exist."""

import argparse
from collections.abc import Collection, Sequence
from typing import Any

from selgraph._cli.wording import with_flags
from selgraph._common import checks, usual_words
from selgraph._common.errors import InputError
from selgraph._common.keywords import explain_keyword

NONE = "none"  # the choice that stands for Python's None


def one_of(argument: str, allowed: Collection[str]) -> dict[str, Any]:
    """Return the options of a flag whose value is a word, checked as Python's `argument` is."""

    def read_word(text: str) -> str:
        word = usual_words.translate(argument, text)
        try:
            return checks.choice(argument, NONE if word is None else word, allowed)
        except InputError as error:
            raise argparse.ArgumentTypeError(with_flags(str(error))) from None

    return {"type": read_word, "choices": list(allowed)}


class CommandParser(argparse.ArgumentParser):
    """The parser of one command. It knows that command's flags, and so can suggest one."""

    def parse_known_args(  # type: ignore[override]
        self, args: Sequence[str] | None = None, namespace: argparse.Namespace | None = None
    ) -> tuple[argparse.Namespace, list[str]]:
        parsed, unknown = super().parse_known_args(args, namespace)
        if unknown and unknown[0].startswith("--"):
            flag, _, _ = unknown[0].partition("=")
            known = [action.dest for action in self._actions if action.option_strings]
            hint = with_flags(explain_keyword(flag.removeprefix("--"), known, spell=self._spell))
            self.error(f"unrecognized arguments: {' '.join(unknown)}.{hint}")
        return parsed, unknown

    def _spell(self, name: str) -> str:
        return next(action.option_strings[0] for action in self._actions if action.dest == name)
