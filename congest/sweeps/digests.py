"""Fingerprints of what is sent to a worker. Unlike its pickle, they are the same in every process.

A run has only what it was sent and what it imports, so these and `sources.py` cover it between them. The
script that starts a sweep is neither, so it can be edited to extend that sweep.
"""

import dataclasses
import functools
import io
from collections.abc import Hashable, Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import networkx as nx

from congest.graphs.simple import Graph
from congest.sweeps.pickling import Pickler, closure_values, goes_by_value, named_globals, named_submodules
from congest.sweeps.sources import short_hash

_ATOMS = (type(None), bool, int, float, complex, str, bytes, range)
_CODE_FIELDS = (
    *("co_code", "co_consts", "co_exceptiontable", "co_flags", "co_name"),
    *("co_names", "co_varnames", "co_freevars", "co_cellvars"),
    *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount"),
)
# Where a module or a class was defined, and what Python caches in it.
_INCIDENTAL = frozenset(
    {"__file__", "__cached__", "__spec__", "__loader__", "__firstlineno__"}
    | {"__builtins__", "__warningregistry__", "__slotnames__", "_abc_impl"}
)
_GRAPH_STORAGE = ("_node", "_adj", "_succ", "_pred", "__networkx_cache__")


def value_digest(value: Any) -> str:
    walk = _Walk()
    return _hash(walk.text(value) + "".join(sorted(walk.shared)))


def graph_digest(graph: Graph) -> str:
    return _Walk().text(graph)


def graph_name(graph: Graph) -> str:
    """For a graph without one. Stored runs go by this name, so the way it is made must not change."""
    return f"graph-{_Walk(names_modules=False).nodes_and_edges(graph)[:8]}"


class _Walk:
    """Takes a value apart as the pickler does, without the order of sets, line numbers or addresses."""

    def __init__(self, *, names_modules: bool = True) -> None:
        self.shared: list[str] = []
        """The containers that were met again. Two names for one list do not behave as two equal lists."""
        self._names_modules = names_modules
        self._pickler = Pickler(io.BytesIO())
        self._open: list[int] = []
        self._done: dict[int, tuple[Any, str]] = {}

    def text(self, value: Any) -> str:
        if type(value) in _ATOMS:
            return hex(value) if type(value) is int else repr(value)
        if id(value) in self._open:
            return f"up {len(self._open) - self._open.index(id(value))}"
        if id(value) in self._done:
            text = self._done[id(value)][1]
            if type(value).__hash__ is None:
                self.shared.append(text)
            return text
        self._open.append(id(value))
        text = _hash(repr([type(value).__name__, *map(self.text, self._parts(value))]))
        self._open.pop()
        self._done[id(value)] = value, text  # Keeping the value keeps its ID from being used again.
        return text

    def nodes_and_edges(self, graph: Graph) -> str:
        """The order counts, since it decides the IDs. So do all attributes, which inputs may come from."""
        numbers: dict[Hashable, int] = {label: index for index, label in enumerate(graph)}

        def attributes(data: dict[Any, Any]) -> str:
            return " ".join(sorted(f"{key!r}={self.text(value)}" for key, value in data.items()))

        nodes = [f"{self.text(label)} {attributes(data)}" for label, data in graph.nodes(data=True)]
        edges = [f"{numbers[u]} {numbers[v]} {attributes(data)}" for u, v, data in graph.edges(data=True)]
        return _hash("\n".join([*nodes, "", *edges]))

    def _parts(self, value: Any) -> Iterable[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) is dict:
            return list(value.items())
        if isinstance(value, set | frozenset):
            extras = [] if type(value) in (set, frozenset) else [type(value), value.__getstate__()]
            return [*sorted(map(self.text, value)), *extras]
        if isinstance(value, CodeType):
            return [getattr(value, field) for field in _CODE_FIELDS]
        if isinstance(value, ModuleType):
            return value.__name__, _members(value) if goes_by_value(value.__name__) else None
        if isinstance(value, TypeVar):  # Its pickle holds a random ID.
            return [value.__name__]
        if isinstance(value, nx.Graph):
            return self._graph_parts(value)
        reduced = self._pickler.reducer_override(value)
        if isinstance(value, FunctionType):
            is_imported = reduced is NotImplemented
            return [value.__qualname__, [], *self._home(value)] if is_imported else _function_parts(value)
        if isinstance(value, type):
            is_imported = reduced is NotImplemented or value.__module__ == "builtins"
            return [value.__qualname__, *self._home(value)] if is_imported else _class_parts(value)
        if reduced is NotImplemented:
            try:
                reducer = self._pickler.dispatch_table.get(type(value))
                reduced = reducer(value) if reducer else value.__reduce_ex__(4)
            except Exception:  # What cannot be pickled is refused by `pack`, with a better message.
                return []
        if isinstance(reduced, str):
            return [*reduced, *self._home(value)]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _home(self, value: Any) -> list[str]:
        """The module that a worker imports it from. Where congest keeps a name is in congest's digest."""
        module = str(getattr(value, "__module__", None))
        return [module] if self._names_modules and not module.startswith("congest.") else []

    def _graph_parts(self, graph: Graph) -> list[Any]:
        numbers = {label: index for index, label in enumerate(graph)}
        neighbors = repr([[numbers[other] for other in others] for _, others in graph.adjacency()])
        keys = [key for _, _, key in graph.edges(keys=True)] if isinstance(graph, nx.MultiGraph) else None
        attributes = {
            name: value
            for name, value in vars(graph).items()
            # Its cached views come and go.
            if name not in _GRAPH_STORAGE
            and not isinstance(getattr(type(graph), name, None), functools.cached_property)
        }
        return [type(graph), self.nodes_and_edges(graph), neighbors, keys, attributes]


def _function_parts(function: FunctionType) -> list[Any]:
    if function.__name__ == "__hash__" and function.__code__.co_filename.startswith("<attrs"):
        return [function.__name__]  # It follows from the fields, and holds a number that differs by process.
    return [
        *(function.__qualname__, function.__code__, function.__defaults__, function.__kwdefaults__),
        *(function.__annotations__, vars(function), closure_values(function), named_globals(function)),
        [child for _, _, child in named_submodules(function) if goes_by_value(child.__name__)],
    ]


def _class_parts(kind: type) -> list[Any]:
    members = _members(kind)
    if dataclasses.is_dataclass(kind):
        members.pop("__doc__", None)  # Python writes one, with the addresses of the defaults.
    return [kind.__qualname__, type(kind), kind.__bases__, members]


def _members(owner: type | ModuleType) -> dict[str, Any]:
    members = {name: member for name, member in vars(owner).items() if name not in _INCIDENTAL}
    # Merely asking for the annotations creates them.
    return {**members, "__annotations__": members.get("__annotations__", {})}


def _hash(text: str) -> str:
    return short_hash(text.encode(errors="backslashreplace"))
