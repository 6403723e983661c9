"""Finding the node that a user means."""

import difflib
import heapq
import re
from collections.abc import Hashable, Iterable
from typing import Any

from congest.errors import InputError
from congest.graphs.formats.tables.cells import as_whole
from congest.graphs.simple import AnyGraph

_SUGGESTIONS = 3


def require_node(graph: AnyGraph, label: Any) -> None:
    if label not in graph:
        raise InputError(f"{label!r} is not a node of the graph. {suggest(graph, str(label))}")


def find_node(graph: AnyGraph, text: str) -> Hashable:
    """Return the node whose ID is written `text`, or else the only one with that label attribute."""
    matches = [node for node in graph if str(node) == text]
    unmatched = () if matches else graph.nodes.items()
    labels = {node: attributes["label"] for node, attributes in unmatched if "label" in attributes}
    matches = matches or [node for node, label in labels.items() if str(label) == text]
    # A table may have written 2 as 2.0.
    matches = matches or [node for node in graph if type(node) is int and node == as_whole(text)]
    if not matches:
        raise InputError(f"{text!r} is not a node of the graph. {suggest(graph, text, labels.values())}")
    if len(matches) > 1:
        ids = ", ".join(map(repr, matches[:5])) + (", …" if len(matches) > 5 else "")
        raise InputError(f"{len(matches)} nodes are called {text!r}. Give one of their IDs: {ids}")
    return matches[0]  # type: ignore[no-any-return]


def suggest(graph: Iterable[Any], text: str, labels: Iterable[Any] = ()) -> str:
    numbers = [node for node in graph if type(node) is int]
    nearest: list[Any]
    if numbers and re.fullmatch(r"-?[0-9]{1,100}", text):
        nearest = heapq.nsmallest(_SUGGESTIONS, numbers, key=lambda node: abs(node - int(text)))
    else:
        names = [*graph, *labels]
        by_text = {str(name).casefold(): name for name in names}
        nearest = [
            by_text[close] for close in difflib.get_close_matches(text.casefold(), by_text, _SUGGESTIONS, 0.5)
        ]
        nearest = nearest or names[:_SUGGESTIONS]
    return f"Nearest: {', '.join(map(repr, nearest))}"


def label_order(label: Any) -> tuple[int, Any]:
    """A key that sorts any labels, though Python cannot compare numbers with strings, or order sets."""
    if isinstance(label, int | float):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [label_order(part) for part in label]
    if isinstance(label, frozenset):
        return 3, sorted(map(label_order, label))
    return 4, repr(label)
