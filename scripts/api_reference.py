"""Writes docs/api.md from the docstrings. Run it with `python -m scripts.api_reference`."""

import inspect
import re
from pathlib import Path

import selgraph
from selgraph import datasets, r, simulate

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
INTRODUCTION = """# API reference

These are all the public names. The page is made from the docstrings by
`python -m scripts.api_reference`."""


def page():
    parts = [INTRODUCTION]
    for module in (selgraph, datasets, simulate, r):
        parts += [f"## {module.__name__}", inspect.getdoc(module)]
        members = {name: getattr(module, name) for name in module.__all__}
        for name, member in sorted(members.items(), key=lambda item: _is_error(item[1])):
            if callable(member):
                parts += _entry("###", name, member)
            if inspect.isclass(member):
                for key in _public_names(member):
                    if callable(value := getattr(member, key)) or isinstance(value, property):
                        parts += _entry("####", key, value)
    return "\n\n".join(parts) + "\n"


def _public_names(kind):
    """With those that it inherits from this package."""
    bases = [base for base in reversed(kind.__mro__) if base.__module__.startswith("selgraph")]
    return dict.fromkeys(key for base in bases for key in vars(base) if not key.startswith("_"))


def _is_error(member):
    return inspect.isclass(member) and issubclass(member, Exception)


def _entry(level, name, member):
    parts = [f"{level} `{name}`"]
    if inspect.isroutine(member) or name.endswith("Model"):
        signature = inspect.signature(member)
        plain = [
            p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
        ]
        parts.append(f"`{name}{inspect.Signature(plain)}`")
    text, *sections = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(member))
    parts.append(text)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        items = (
            re.sub(r"\n +", " ", item.replace("\n", "`:\n", 1) if "\n" in item else item + "`")
            for item in re.split(r"\n(?=\S)", body)
        )
        parts += [f"{title}:", "\n".join(f"- `{item}" for item in items)]
    return parts


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
