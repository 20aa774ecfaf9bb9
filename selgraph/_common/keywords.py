"""Answers a misspelt keyword with the nearest real one, under the name that the user called."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from selgraph._common.errors import suggest_nearest

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Class = TypeVar("_Class", bound=type)

# What other libraries call an argument. The nearest spelling would mislead.
_SYNONYMS = {"random_state": "seed", "random_seed": "seed", "rng": "seed"}


def check_keywords(function: _Function) -> _Function:
    """Decorator for a function or a method. It raises a TypeError, as Python does."""
    known = list(inspect.signature(function).parameters)
    is_method = known[:1] == ["self"]

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        unknown = [keyword for keyword in keywords if keyword not in known]
        if not unknown:
            return function(*arguments, **keywords)
        name = function.__name__
        if is_method and arguments:  # Python would name the class that defines it, which is private
            name = f"{type(arguments[0]).__name__}.{name}".removesuffix(".__init__")
        meant = _SYNONYMS.get(unknown[0], unknown[0])
        hint = suggest_nearest(meant, set(known) - {"self"})
        raise TypeError(f"{name}() got an unexpected keyword argument {unknown[0]!r}.{hint}")

    return cast(_Function, checked)


def check_keywords_of_methods(cls: _Class) -> _Class:
    """Decorator for a class: `check_keywords` for its constructor and its own public methods."""
    for name, member in list(vars(cls).items()):
        is_public = name == "__init__" or not name.startswith("_")
        if is_public and inspect.isfunction(member):
            setattr(cls, name, check_keywords(member))
    return cls
