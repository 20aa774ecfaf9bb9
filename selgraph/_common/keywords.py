"""The door of a public function: it takes the usual words for options, and answers a wrong keyword.

The answer names the function as the user called it.
"""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any, TypeVar, cast

from selgraph._common import usual_arguments, usual_words
from selgraph._common.spelling import find_intended

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Class = TypeVar("_Class", bound=type)


def check_keywords(function: _Function) -> _Function:
    """Decorator for a function or a method. It raises a TypeError, as Python does."""
    known = list(inspect.signature(function).parameters)
    is_method = known[:1] == ["self"]

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        unknown = [keyword for keyword in keywords if keyword not in known]
        if not unknown:
            translated = [*map(usual_words.translate, known, arguments), *arguments[len(known) :]]
            return function(*translated, **usual_words.translate_all(keywords))
        name = function.__name__
        if is_method and arguments:  # Python would name the class that defines it, which is private
            name = f"{type(arguments[0]).__name__}.{name}".removesuffix(".__init__")
        hint = explain_keyword(unknown[0], known[1:] if is_method else known)
        raise TypeError(f"{name}() got an unexpected keyword argument {unknown[0]!r}.{hint}")

    return cast(_Function, checked)


def check_keywords_of_methods(cls: _Class) -> _Class:
    """Decorator for a class: `check_keywords` for its constructor and its own public methods."""
    for name, member in list(vars(cls).items()):
        is_public = name == "__init__" or not name.startswith("_")
        if is_public and inspect.isfunction(member):
            setattr(cls, name, check_keywords(member))
    return cls


def explain_keyword(
    keyword: str, known: Collection[str], spell: Callable[[str], str] = repr
) -> str:
    """Return the sentences to add to an error about a `keyword` that is not among the `known`."""
    meant = usual_arguments.find_our_name(keyword, known)
    advice = usual_arguments.find_advice(keyword, known)
    if meant is None and advice is not None:
        return f" {advice}"
    if meant is None:
        meant = find_intended(keyword, known)
    return "" if meant is None else f" Did you mean {spell(meant)}?"
