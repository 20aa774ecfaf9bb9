"""The list of methods. Only this file imports them."""

from typing import Literal

from selgraph._common import checks
from selgraph._methods.edgewise import Edgewise
from selgraph._methods.fission import Fission
from selgraph._methods.method import Method
from selgraph._methods.naive import Naive
from selgraph._methods.paper import PaperEstimator
from selgraph._methods.polyhedral import Polyhedral
from selgraph._methods.settings import OFFSETS
from selgraph._methods.smle import SelectiveMle
from selgraph._methods.split import SampleSplitting

METHODS: list[type[Method]] = [
    SelectiveMle,
    PaperEstimator,
    Edgewise,
    Fission,
    SampleSplitting,
    Polyhedral,
    Naive,
]
# For type checkers, which cannot read the list. A test keeps the two alike.
MethodName = Literal["smle", "edgewise", "fission", "split", "polyhedral", "naive"]


def list_methods_by_name() -> dict[str, type[Method]]:
    """Return the class that each name gives with the default offset."""
    by_name: dict[str, type[Method]] = {}
    for method in METHODS:
        by_name.setdefault(method.name, method)
    return by_name


def find_method(name: object, offset: object) -> type[Method]:
    """Return the class that a user's `method` and `offset` choose."""
    checks.choice("method", name, list_methods_by_name())
    checks.choice("offset", offset, OFFSETS)
    return next(method for method in METHODS if method.name == name and offset in method.offsets)
