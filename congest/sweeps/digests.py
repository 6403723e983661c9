"""Fingerprints of a run's inputs, which are the same in every process and change when the input does."""

import dis
import functools
import hashlib
import importlib
import os
import site
import sys
import sysconfig
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import attrs
import networkx as nx

from congest.graphs.simple import Graph
from congest.scheduler.diagnostics.source_lines import is_library

_ATOMS = (type(None), bool, int, float, complex, str, bytes, range)
_INSTALLED = tuple(
    folder + os.sep
    for folder in (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
)


def graph_digest(graph: Graph) -> str:
    """The order counts, since it decides the nodes' IDs. So do all attributes, which inputs may come from."""
    walk = Walk()
    numbers: dict[Hashable, int] = {label: index for index, label in enumerate(graph)}

    def attributes(data: dict[Any, Any]) -> str:
        return " ".join(sorted(f"{key!r}={walk.text(value)}" for key, value in data.items()))

    nodes = [f"{walk.text(label)} {attributes(data)}" for label, data in graph.nodes(data=True)]
    edges = [f"{numbers[u]} {numbers[v]} {attributes(data)}" for u, v, data in graph.edges(data=True)]
    return _hash("\n".join([*nodes, "", *edges]))


class Walk:
    """Follows a function to all the user's code and values that it names.

    Comments, line numbers and the rest of its file do not count, so a script can be edited to extend its
    own sweep. Installed packages count by name only.
    """

    def __init__(self) -> None:
        self.modules: dict[str, ModuleType] = {}
        """The user's modules that were met."""
        self._open: list[int] = []
        self._done: dict[Any, str] = {}

    def digest(self, value: Any) -> str:
        return _hash(self.text(value))

    def text(self, value: Any) -> str:
        if type(value) in _ATOMS:
            return hex(value) if type(value) is int else repr(value)
        if id(value) in self._open:
            return f"up {len(self._open) - self._open.index(id(value))}"
        is_code = isinstance(value, FunctionType | type)
        if is_code and value in self._done:
            return self._done[value]
        self._open.append(id(value))
        text = _hash(repr([type(value).__name__, *map(self.text, self._parts(value))]))
        self._open.pop()
        if is_code:
            self._done[value] = text
        return text

    def _parts(self, value: Any) -> Iterable[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if isinstance(value, Set):
            return sorted(map(self.text, value))
        if type(value) is dict:
            return list(value.items())
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_argcount, value.co_kwonlyargcount
            return value.co_code, value.co_consts, value.co_exceptiontable, *names
        if isinstance(value, ModuleType):
            return [value.__name__]
        if isinstance(value, FunctionType):
            return self._function_parts(value)
        if isinstance(value, type):
            return self._class_parts(value)
        if isinstance(value, functools.partial):
            return value.func, value.args, value.keywords
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, property):
            return value.fget, value.fset
        if isinstance(value, functools.cached_property):
            return [value.func]
        if (callable(value) or isinstance(value, classmethod)) and hasattr(value, "__wrapped__"):
            return [value.__wrapped__]
        if isinstance(value, nx.Graph):  # Its cached views come and go.
            return list(value.nodes(data=True)), list(value.edges(data=True))
        try:
            state = value.__reduce_ex__(4)
        except Exception:  # What cannot be pickled is refused later, with a better message.
            return list(value.items()) if isinstance(value, Mapping) else []
        return [list(part) if isinstance(part, Iterator) else part for part in state]

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code = function.__code__
        closure = []
        for cell in function.__closure__ or ():
            try:
                closure.append(cell.cell_contents)
            except ValueError:
                closure.append(None)
        if not self._is_user_code(function.__globals__.get("__name__")):
            # A library's decorator may hold the user's function.
            return [function.__qualname__, [each for each in closure if isinstance(each, FunctionType)]]
        steps = list(_instructions(code))
        named = [function.__globals__.get(step.argval) for step in steps if step.opname == "LOAD_GLOBAL"]
        named += [_imported(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
        attributes = dict.fromkeys(step.argval for step in steps if step.opcode in dis.hasname)
        modules = [each for each in (*named, *closure) if isinstance(each, ModuleType)]
        for module in modules:
            if self._is_user_code(module.__name__):
                members = [vars(module)[name] for name in attributes if name in vars(module)]
                named += members
                modules += [each for each in members if isinstance(each, ModuleType) and each not in modules]
        return [code, function.__defaults__, function.__kwdefaults__, closure, named]

    def _class_parts(self, kind: type) -> list[Any]:
        if not self._is_user_code(kind.__module__):
            return [kind.__qualname__]
        members = []
        for name, member in vars(kind).items():
            if isinstance(member, FunctionType):
                # What attrs writes holds a hash that differs between processes.
                if not member.__code__.co_filename.startswith("<attrs"):
                    members.append((name, member))
            elif not (name.startswith("_") and name.endswith("_")):
                members.append((name, member))
        fields = [(f.name, f.default, f.converter) for f in attrs.fields(kind)] if attrs.has(kind) else []
        return [kind.__name__, kind.__bases__, members, fields]

    def _is_user_code(self, name: str | None) -> bool:
        module = sys.modules.get(name or "")
        if is_library(name) or str(getattr(module, "__file__", "")).startswith(_INSTALLED):
            return False
        if module:
            self.modules[module.__name__] = module
        return True


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _imported(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except (ImportError, ValueError):
        return None


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]
