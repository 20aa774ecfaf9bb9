"""The sampling designs of --design. Their names and flags are read from their classes."""

import inspect
from dataclasses import dataclass
from typing import Any, get_args

from selgraph._cli.wording import spell_flag
from selgraph._common.errors import InputError
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.registry import DESIGNS, Design

# --weights chooses the weights of the edges.
_RENAMED_ARGUMENTS = {"weights": "survey_weights"}


@dataclass(frozen=True)
class DesignChoice:
    """One value of --design: the class that Python's users call, and the `kind` that it asks for.

    Flags are named as in the parsed arguments, such as "survey_weights".
    """

    public_class: type[Design]
    kind: type[SamplingDesign]

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """The parameter of the class that each of the design's flags stands for."""
        parameters = inspect.signature(self.public_class).parameters
        return {_name_flag(name): parameter for name, parameter in parameters.items()}

    @property
    def column_nouns(self) -> dict[str, str]:
        """The flags that name a column, each with a noun for what the column holds."""
        return {_name_flag(name): noun for name, noun in self.kind.label_nouns.items()}

    @property
    def required_flags(self) -> list[str]:
        """Python can tell the units from a list of tables, but FILE is one table."""
        return [
            flag
            for flag, parameter in self.parameters.items()
            if parameter.default is parameter.empty or parameter.name == self.kind.unit_argument
        ]


def list_design_choices() -> dict[str, DesignChoice]:
    """Return the designs by name. Each public class is in the same file as its kind."""
    kinds_by_module = {kind.__module__: kind for kind in DESIGNS}
    choices = {}
    for public_class in get_args(Design):
        kind = kinds_by_module[public_class.__module__]
        choices[kind.name] = DesignChoice(public_class, kind)
    return choices


def list_designs_by_flag() -> dict[str, list[str]]:
    """Return each flag that describes a design, with the names of the designs that take it."""
    designs_by_flag: dict[str, list[str]] = {}
    for name, choice in list_design_choices().items():
        for flag in choice.parameters:
            designs_by_flag.setdefault(flag, []).append(name)
    return designs_by_flag


def build_design(arguments: dict[str, Any]) -> Design | None:
    """Return the design that the flags describe, if any. Refuse a flag that it does not take."""
    _refuse_foreign_flags(arguments)
    if "design" not in arguments:
        return None
    choice = list_design_choices()[arguments["design"]]
    for flag in choice.required_flags:
        if flag not in arguments:
            raise InputError(
                f"Add {spell_flag(flag)} COLUMN. --design {arguments['design']} needs each row's "
                f"{choice.column_nouns[flag]}."
            )
    given = {
        parameter.name: arguments[flag]
        for flag, parameter in choice.parameters.items()
        if flag in arguments
    }
    return choice.public_class(**given)


def find_design_columns(arguments: dict[str, Any]) -> dict[str, str]:
    """Return the column that each of the chosen design's flags names."""
    if "design" not in arguments:
        return {}
    choice = list_design_choices()[arguments["design"]]
    return {flag: arguments[flag] for flag in choice.column_nouns if flag in arguments}


def _name_flag(argument: str) -> str:
    return _RENAMED_ARGUMENTS.get(argument, argument)


def _refuse_foreign_flags(arguments: dict[str, Any]) -> None:
    chosen = arguments.get("design")
    for name, designs in list_designs_by_flag().items():
        if name not in arguments or chosen in designs:
            continue
        flag = spell_flag(name)
        alternatives = " or ".join(f"--design {design}" for design in designs)
        if chosen is None:
            raise InputError(f"Add {alternatives}. {flag} describes a design, and none is given.")
        own_flags = ", ".join(map(spell_flag, list_design_choices()[chosen].parameters))
        raise InputError(
            f"Leave out {flag}, or use {alternatives}. --design {chosen} takes only {own_flags}."
        )
