"""Node-link JSON, as networkx and D3 write it."""

import json
from typing import Any

from congest.errors import InputError
from congest.graphs.parsing import AttributedLink, ParseState, Records, fault
from congest.graphs.source import UnknownFormat


def parse(state: ParseState) -> Records:
    document = _load(state)
    key = next((key for key in ("edges", "links") if isinstance(document, dict) and key in document), None)
    if key is None or not isinstance(document[key], list) or not isinstance(document.get("nodes", []), list):
        raise UnknownFormat('it is JSON without the lists "nodes" and "edges" or "links"')
    nodes = []
    has_ids = False
    for index, entry in enumerate(document.get("nodes", [])):
        fields = _flattened(entry) if isinstance(entry, dict) else {"id": entry}
        has_ids |= "id" in fields or "key" in fields
        nodes.append(_name(fields.get("id", fields.get("key", index)), f"node {index + 1}"))
        state.describe(nodes[-1], fields)
    links: list[AttributedLink] = []
    for index, entry in enumerate(document[key], 1):
        place = f"link {index}"
        fields = _flattened(entry) if isinstance(entry, dict) else {}
        u, v = (
            _name(fields.pop(a, fields.pop(b, None)), place)
            for a, b in (("source", "from"), ("target", "to"))
        )
        links.append((u, v, fields, place))
    state.directed_links = len(links) if document.get("directed") is True else 0

    # Links may also name a node by its place in the list, or by its label where it has no ID.
    ends = {end for link in links for end in link[:2]}
    labels = [state.attributes.get(node, {}).get("label", node) for node in nodes]
    if ends and ends.isdisjoint(nodes):
        if ends <= set(map(str, range(len(nodes)))):
            links = [(nodes[int(u)], nodes[int(v)], fields, place) for u, v, fields, place in links]
        elif not has_ids and ends <= set(labels):
            state.attributes = {labels[int(node)]: kept for node, kept in state.attributes.items()}
            state.degrees = {labels[int(node)]: kept for node, kept in state.degrees.items()}
            nodes = labels
    return state.weigh(nodes, links)


def _load(state: ParseState) -> Any:
    limits = state.source.limits
    try:
        document = json.loads(state.source.text())
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"it is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(
            f"the depth of nesting is over the limit of {limits.depth:,}, or over Python's"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with thousands of digits") from None
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, list | dict)]:
        limits.check("depth", depth := depth + 1, "the depth of nesting")
        level = [part for value in level for part in (value.values() if isinstance(value, dict) else value)]
    return document


def _flattened(entry: dict[str, Any]) -> dict[str, Any]:
    """Graphology, Cytoscape and graph databases keep the attributes one level down."""
    nested = [entry[key] for key in ("attributes", "properties", "data") if isinstance(entry.get(key), dict)]
    return {key: value for fields in (*nested, entry) for key, value in fields.items()}


def _name(value: Any, place: str) -> str:
    if isinstance(value, dict):  # D3 replaces an end by the node itself.
        value = value.get("id", value.get("index"))
    if value is None:
        raise fault(place, 'expected an "id" for a node, and a "source" and a "target" for a link')
    return str(tuple(value) if isinstance(value, list) else value)
