"""The API reference's pages. They follow from each module's `__all__`, so no list of names is kept here."""

import functools
import inspect
import itertools
import re
import sys
import textwrap
import typing
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs
from docstrings import as_restructured_text
from sphinx.pycode import ModuleAnalyzer

import congest
import congest.testing
from congest.scheduler.results import Cost

MODULES = congest, congest.protocols, congest.validate, congest.testing
# A name goes under the innermost of these that defines it.
SECTIONS = {
    "congest.scheduler": "Runs",
    "congest.actors": "Nodes",
    "congest.scheduler.faults": "Faults",
    "congest.solve": "Shortest paths",
    "congest.protocols.primitives": "Building blocks",
    "congest.protocols.classic": "Classics",
    "congest.protocols.shortest_paths": "Shortest paths, step by step",
    "congest.protocols.maths": "Numbers and tables",
    "congest.graphs": "Graphs",
    "congest.traces": "Logs",
    "congest.sweeps": "Sweeps",
    "congest.errors": "Errors",
    "": "Others",
}
# Only congest makes these, so their constructors would be noise.
_READ_ONLY = Cost, congest.Snapshot, congest.Stepper, congest.SweepResults


def exports(module: ModuleType) -> dict[str, Any]:
    everything = {name: getattr(module, name) for name in module.__all__}
    return {name: value for name, value in everything.items() if not inspect.ismodule(value)}


def members(owner: type) -> dict[str, Any]:
    """The public methods and properties that congest gives a class."""
    return {
        name: getattr(owner, name)
        for base in reversed(owner.__mro__)
        if base.__module__.startswith("congest")
        for name, value in vars(base).items()
        if not name.startswith("_") and (isinstance(value, property) or inspect.isroutine(value))
    }


@functools.cache
def returned_classes() -> list[type]:
    """The classes that are not exported, but that a public name returns or holds."""
    public = [value for module in MODULES for value in exports(module).values()]
    found: list[type] = []
    for value in itertools.chain(public, found):
        for kind in _classes_in(_results_of(value)):
            if kind not in public and kind not in found and not kind.__name__.startswith("_"):
                found.append(kind)
    return sorted(found, key=lambda kind: kind.__name__)


def _results_of(value: Any) -> list[Any]:
    if isinstance(value, property):
        value = value.fget
    if inspect.isclass(value):
        fields = attrs.fields(value) if attrs.has(value) else ()
        held = [_resolved(field.type, value) for field in fields if not field.name.startswith("_")]
        methods = [*members(value).values(), getattr(value, "__iter__", None)]
        return held + [_results_of(method) for method in methods]
    return [_resolved(getattr(value, "__annotations__", {}).get("return"), value)]


def _resolved(annotation: Any, owner: Any) -> Any:
    """An annotation in quotes stands for the classes of its module that it names."""
    if not isinstance(annotation, str):
        return annotation
    return [getattr(inspect.getmodule(owner), word, None) for word in re.findall(r"\w+", annotation)]


def _classes_in(annotation: Any) -> Iterator[type]:
    kind = typing.get_origin(annotation) or annotation
    if inspect.isclass(kind) and kind.__module__.startswith("congest"):
        yield kind
    for part in annotation if isinstance(annotation, list) else typing.get_args(annotation):
        yield from _classes_in(part)


def reference_pages() -> dict[str, str]:
    """Return reStructuredText by the name of the page."""
    pages = {}
    for module in MODULES:
        name = module.__name__
        entries = [(f"{name}.{key}", value) for key, value in exports(module).items()]
        head = f"{_heading(name, '=')}.. automodule:: {name}\n   :no-members:\n\n"
        pages[name] = head + _sections(entries)
    entries = [(f"{kind.__module__}.{kind.__name__}", kind) for kind in returned_classes()]
    note = "Public names return these. Do not import them, and rely only on what the manual names.\n\n"
    pages["returned"] = _heading("Returned objects", "=") + note + _sections(entries)
    return pages


def missing_from(site: Path) -> list[str]:
    """Name each public name or attribute that has no entry in the built reference."""
    pages = "".join(page.read_text("utf-8") for page in site.glob("reference/*.html"))
    wanted = {
        f"{module.__name__}.{key}": value for module in MODULES for key, value in exports(module).items()
    }
    names = list(wanted)
    for name, kind in wanted.items():
        if inspect.isclass(kind):
            fields = attrs.fields_dict(kind) if attrs.has(kind) else ()
            names += [
                f"{name}.{each}" for each in {*members(kind), *_assigned(kind), *fields} if each[0] != "_"
            ]
    return [
        f"{name} is not in the reference: give it a docstring"
        for name in names
        if f'id="{name}"' not in pages
    ]


def _assigned(kind: type) -> dict[str, bool]:
    """The public attributes that a class's methods set, and whether a docstring describes each."""
    source = inspect.getsource(kind)
    described = ModuleAnalyzer.for_module(kind.__module__).find_attr_docs()
    names = re.findall(r"self\.([a-z]\w*)(?::.*)? = ", source)
    return {name: (kind.__name__, name) in described for name in names}


def _sections(entries: list[tuple[str, Any]]) -> str:
    sections: dict[str, list[str]] = {title: [] for title in SECTIONS.values()}
    # Functions that share their help, such as `run` and `simulate`, have it once under the shortest name.
    described = {value.__doc__: name for name, value in sorted(entries, key=lambda entry: -len(entry[0]))}
    for name, value in sorted(
        entries, key=lambda e: (inspect.isclass(e[1]), described[e[1].__doc__] != e[0])
    ):
        home = max(filter(getattr(value, "__module__", "").startswith, SECTIONS), key=len)
        if inspect.isfunction(value) and value.__doc__ and (twin := described[value.__doc__]) != name:
            text = f".. py:function:: {name.rpartition('.')[2]}(...)\n\n"
            text += f"   See :py:func:`~{twin}`, whose arguments it takes.\n\n"
        else:
            text = _entry(name, value)
        sections[SECTIONS[home]].append(text)
    filled = {title: "".join(texts) for title, texts in sections.items() if texts}
    return "".join(_heading(title, "-") * (len(filled) > 1) + text for title, text in filled.items())


def _entry(name: str, value: Any) -> str:
    if not callable(value):
        return _constant(name)
    if not inspect.isclass(value):
        return f".. autofunction:: {name}\n\n"
    foreign = [base.__name__ for base in value.__mro__ if not base.__module__.startswith("congest")]
    kind = "exception" if issubclass(value, BaseException) else "class"
    bases = "   :show-inheritance:\n" * (kind == "exception")
    is_read_only = value is congest.Node or issubclass(value, _READ_ONLY) or value in returned_classes()
    text = f".. auto{kind}:: {name}{'()' * is_read_only}\n{bases}"
    text += f"   :inherited-members: {', '.join(foreign)}\n\n"
    for attribute, is_described in _assigned(value).items():  # Sphinx sees these only by their docstrings.
        if not (is_described or hasattr(value, attribute) or attribute in inspect.get_annotations(value)):
            text += f"   .. py:attribute:: {attribute}\n\n"
    return text


def _constant(name: str) -> str:
    """A value does not know where it was defined, and Sphinx would show its type's docstring."""
    key = name.rpartition(".")[2]
    for home, module in list(sys.modules.items()):
        is_there = home.startswith("congest") and key in vars(module)
        if is_there and (lines := ModuleAnalyzer.for_module(home).find_attr_docs().get(("", key))):
            text = textwrap.indent("\n".join(as_restructured_text(lines)), "   ")
            return f".. py:data:: {key}\n\n{text}\n"
    return ""


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}\n\n"


@functools.cache
def _full_names() -> dict[str, str]:
    return {name: f"{module.__name__}.{name}" for module in reversed(MODULES) for name in exports(module)}


def entry_for(code: str, *, trust_plain_words: bool) -> str | None:
    """Return the public name that a piece of code names or calls. A plain word may mean something else."""
    if not (
        match := re.fullmatch(
            r"(?:await )?((?:congest\.)?(protocols\.|validate\.|testing\.)?)(\w+)(\(.*\))?", code
        )
    ):
        return None
    prefix, module, name, call = match.groups()
    if module:
        return f"congest.{module}{name}"
    return (
        _full_names().get(name)
        if prefix or call or trust_plain_words or not re.fullmatch("[a-z]+", name)
        else None
    )
