"""Writes docs/api.md from the docstrings. Run it with `python -m scripts.api_reference`.

numpydoc parses each docstring into sections, and this script turns the sections into Markdown.
Annotations are never printed, since their text differs between versions of Python and numpy.
"""

import ast
import importlib
import inspect
import re
import textwrap
import warnings
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from numpydoc.docscrape import NumpyDocString

import selgraph
import selgraph.r

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
INTRODUCTION = """# API reference

These are all the public names. The page is made from the docstrings by
`python -m scripts.api_reference`."""

MODULES = [selgraph, selgraph.simulate, selgraph.datasets, selgraph.r]
# These lead their modules, in the order that users meet them. The rest follow `__all__`.
LEADING_NAMES = [
    "SelectiveGraphModel",
    "SelectiveGraphResults",
    "SelectiveGroupModel",
    "SelectiveGroupResults",
    "TimeSeries",
    "Panel",
    "Survey",
    "read_table",
    "read_matrix",
    "read_freesurfer",
    "load",
    "Contrasts",
    "JointTest",
    "FitSummary",
    "Selection",
    "Note",
]
SECTION_ORDER = [
    "Parameters",
    "Other Parameters",
    "Attributes",
    "Returns",
    "Yields",
    "Raises",
    "Warns",
    "Warnings",
    "See Also",
    "Notes",
    "References",
    "Examples",
]
PROSE_SECTIONS = {"Warnings", "Notes", "References", "Examples"}
CODE_WIDTH = 88


# What is public.


@dataclass(frozen=True)
class Entry:
    """A public module, class, function, method or property."""

    name: str  # as a user writes it after `selgraph.`, such as "simulate.Truth.sample"
    value: object

    @property
    def short_name(self):
        return self.name.rpartition(".")[2]

    @property
    def is_property(self):
        return isinstance(self.value, property | cached_property)

    @property
    def docstring(self):
        return inspect.getdoc(self.value) or ""

    def parse_docstring(self):
        """Return the sections of the docstring."""
        # numpydoc only warns of a section that it does not know, and then drops it.
        with warnings.catch_warnings(action="error"):
            return NumpyDocString(self.docstring)

    def list_parameters(self):
        """Return the parameters that a caller passes."""
        parameters = inspect.signature(self.value).parameters.values()
        return [parameter for parameter in parameters if parameter.name != "self"]


def list_exports(module):
    """Return the classes and functions in a module's `__all__`."""
    leading = [name for name in LEADING_NAMES if name in module.__all__]
    others = [name for name in module.__all__ if name not in LEADING_NAMES]
    entries = []
    for name in leading + others:
        value = getattr(module, name)
        if callable(value):
            entries.append(Entry(f"{module.__name__}.{name}".removeprefix("selgraph."), value))
    return entries


def list_members(owner):
    """Return the properties and then the methods of a class, if this package defines them."""
    if not inspect.isclass(owner.value):
        return []
    names = []
    for base in owner.value.__mro__:
        if base.__module__.startswith("selgraph"):
            names += [name for name in vars(base) if not name.startswith("_") and name not in names]
    members = [Entry(f"{owner.name}.{name}", getattr(owner.value, name)) for name in names]
    properties = [member for member in members if member.is_property]
    methods = [member for member in members if inspect.isroutine(member.value)]
    return properties + methods


@cache
def list_entries():
    """Return everything public, in the order of the page."""
    entries = []
    for module in MODULES:
        for export in list_exports(module):
            entries += [export, *list_members(export)]
    return entries


# Links within the page.


def find_first_name(entry):
    """Return the name under which a member is described: two classes may inherit the same one."""
    return next(other.name for other in list_entries() if other.value == entry.value)


def link_to_heading(heading, label):
    anchor = heading.lower().replace(".", "")  # as GitHub makes it
    return f"[`{label}`](#{anchor})"


def link_to_name(name, context):
    """Link a name in the docstring of `context` to the nearest entry of that name, if any."""
    entries = {entry.name: entry for entry in list_entries()}
    scopes = context.name.split(".")
    relative_name = name.removeprefix("selgraph.")
    for depth in reversed(range(len(scopes) + 1)):
        full_name = ".".join([*scopes[:depth], relative_name])
        if full_name in entries:
            return link_to_heading(find_first_name(entries[full_name]), name)
    return f"`{name}`"


# From docstrings to Markdown. Functions named `render_` return a list of Markdown blocks.


def format_prose(text):
    """Protect what Markdown would take for markup, outside backticks."""
    pieces = []
    for piece in re.split(r"(``.+?``|`[^`]+`)", text, flags=re.DOTALL):
        is_code = piece.startswith("`")
        if not is_code:
            piece = re.sub(r"(\*|~|\$|<(?=\w))", r"\\\1", piece)
        pieces.append(piece)
    return "".join(pieces)


def render_text(lines):
    """Render paragraphs, lists, examples and indented formulas."""
    blocks = []
    for paragraph in re.split(r"\n\s*\n", "\n".join(lines).strip("\n")):
        if paragraph.lstrip().startswith(">>>"):
            blocks.append(f"```pycon\n{textwrap.dedent(paragraph)}\n```")
        elif paragraph.startswith(" "):
            blocks.append(f"```text\n{textwrap.dedent(paragraph)}\n```")
        elif paragraph:
            blocks.append(format_prose(re.sub("::$", ":", paragraph)))
    return blocks


def format_list_item(term, description):
    """Return a bullet, with any further paragraphs and lists of its description nested in it."""
    text = "\n\n".join(render_text(description))
    if not text:
        return f"- {term}"
    opens_with_block = text.startswith(("- ", "```"))
    separator = "\n" if opens_with_block else ":\n"
    return f"- {term}{separator}{textwrap.indent(text, '  ')}"


def format_field(field):
    """Return the bullet of a parameter, an attribute, a returned value or an exception."""
    if not field.name:
        return format_list_item(f"*{format_prose(field.type)}*", field.desc)
    term = ", ".join(f"`{name}`" for name in split_names(field))
    if field.type:
        term += f" (*{format_prose(field.type)}*)"
    return format_list_item(term, field.desc)


def split_names(field):
    """Return the names that share a description, as in `lh, rh : str`."""
    return [name.strip() for name in field.name.split(",")]


def format_related(related, context):
    """Return a bullet of See Also."""
    names_and_roles, description = related
    links = [link_to_name(name, context) for name, _ in names_and_roles]
    return format_list_item(", ".join(links), description)


def render_section(title, content, entry):
    if title in PROSE_SECTIONS:
        blocks = render_text(content)
    elif title == "See Also":
        blocks = ["\n".join(format_related(related, entry) for related in content)]
    else:
        blocks = ["\n".join(format_field(field) for field in content)]
    return [f"**{title}**", *blocks]


def format_signature(entry):
    """Return the call with its defaults, as a block of code."""
    parameters = [
        parameter.replace(annotation=parameter.empty) for parameter in entry.list_parameters()
    ]
    signature = str(inspect.Signature(parameters)).replace("'", '"')
    call = entry.short_name + signature
    if len(call) > CODE_WIDTH:
        arguments = textwrap.fill(
            signature.removeprefix("(").removesuffix(")"),
            width=CODE_WIDTH,
            initial_indent="    ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        call = f"{entry.short_name}(\n{arguments},\n)"
    return f"```python\n{call}\n```"


def render_docstring(entry):
    sections = entry.parse_docstring()
    blocks = render_text(sections["Summary"])
    blocks += render_text(sections["Extended Summary"])
    for title in SECTION_ORDER:
        if sections[title]:
            blocks += render_section(title, sections[title], entry)
    return blocks


def render_entry(entry, heading_level):
    blocks = [f"{'#' * heading_level} `{entry.name}`"]
    # A class that documents no parameters is one that users receive, and never call.
    if inspect.isroutine(entry.value) or entry.parse_docstring()["Parameters"]:
        blocks.append(format_signature(entry))
    return blocks + render_docstring(entry)


def format_overview(entries):
    """Return a table that links to each entry, with the first paragraph of its docstring."""
    rows = ["| Name | Summary |", "|---|---|"]
    for entry in entries:
        link = link_to_heading(find_first_name(entry), entry.short_name)
        summary = format_prose(" ".join(entry.parse_docstring()["Summary"])).replace("|", r"\|")
        rows.append(f"| {link} | {summary} |")
    return "\n".join(rows)


def render_members(owner):
    members = list_members(owner)
    if not members:
        return []
    blocks = ["**Properties and methods**", format_overview(members)]
    for member in members:
        if find_first_name(member) == member.name:
            blocks += render_entry(member, heading_level=4)
    return blocks


def render_module_opening(module):
    entry = Entry(module.__name__.removeprefix("selgraph."), module)
    return [f"## `{module.__name__}`", *render_docstring(entry)]


def render_module(module):
    exports = list_exports(module)
    blocks = [*render_module_opening(module), "**Contents**", format_overview(exports)]
    for export in exports:
        blocks += render_entry(export, heading_level=3)
        blocks += render_members(export)
    return blocks


# The aliases of selgraph.typing. An alias does not keep its definition, so the source is read.


def read_definitions(module):
    """Return the source of each value that a module assigns to a name."""
    definitions = {}
    for statement in ast.parse(inspect.getsource(module)).body:
        match statement:
            case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
                definitions[name] = ast.unparse(statement.value).replace("'", '"')
    return definitions


def render_aliases():
    definitions = read_definitions(selgraph.typing)
    for statement in ast.parse(inspect.getsource(selgraph.typing)).body:
        if isinstance(statement, ast.ImportFrom):
            at_origin = read_definitions(importlib.import_module(statement.module))
            definitions |= {alias.name: at_origin[alias.name] for alias in statement.names}
    code = "\n".join(
        textwrap.fill(
            f"{name} = {definitions[name]}",
            width=CODE_WIDTH,
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
        for name in selgraph.typing.__all__
    )
    return [*render_module_opening(selgraph.typing), "**Definitions**", f"```python\n{code}\n```"]


def page():
    """Return the text of docs/api.md."""
    names = [module.__name__ for module in [*MODULES, selgraph.typing]]
    contents = "\n".join(f"- {link_to_heading(name, name)}" for name in names)
    blocks = [INTRODUCTION, contents]
    for module in MODULES:
        blocks += render_module(module)
    blocks += render_aliases()
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
