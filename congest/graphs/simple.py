"""Any networkx graph as the simple undirected network that the models assume."""

import warnings
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from congest.errors import InputError

if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph

Link = tuple[Hashable, Hashable, Any]
Adjacency = dict[Hashable, dict[Hashable, Any]]


def adjacency_of(graph: Graph, weight: str | None) -> Adjacency:
    """Return the simple undirected network, with the weights as they are given."""
    links = weighted_links(graph, weight)
    if graph.is_directed() or graph.is_multigraph() or weight is None:
        return simple_adjacency(graph, links)
    adjacency: Adjacency = {}
    for u, neighbors in graph.adjacency():
        if u in neighbors:
            return simple_adjacency(graph, links)
        adjacency[u] = weights = {}
        for v, data in neighbors.items():
            weights[v] = data.get(weight, 1)
    return adjacency


def weighted_links(graph: Graph, weight: str | None) -> Iterable[Link]:
    """Return every edge with its weight, which is 1 where the attribute is missing."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"the graph must be a networkx graph, not {type(graph).__name__}")
    if not graph:
        raise InputError("the graph is empty: it has no nodes")
    if callable(weight):
        raise InputError("weight must be the name of an edge attribute, not a function")
    attributes = (data for _, _, data in graph.edges(data=True))
    if weight not in (None, "weight") and graph.size() and not any(weight in data for data in attributes):
        warnings.warn(f"no edge has the attribute {weight!r}, so every link weighs 1", stacklevel=2)
    return ((u, v, 1 if weight is None else data.get(weight, 1)) for u, v, data in graph.edges(data=True))


def simple_adjacency(graph: Graph, links: Iterable[Link]) -> Adjacency:
    """Join the nodes of `graph` by `links`, without loops, keeping the lightest of parallel ones."""
    adjacency: Adjacency = {label: {} for label in graph}
    loops = 0
    for u, v, weight in links:
        if adjacency[u] is adjacency[v]:
            loops += 1
        elif v not in adjacency[u] or weight < adjacency[u][v]:
            adjacency[u][v] = adjacency[v][u] = weight
    if graph.is_directed() or graph.is_multigraph():
        message = f"the {type(graph).__name__} was made simple and undirected, keeping the lightest links"
        warnings.warn(message, stacklevel=2)
    if loops:
        warnings.warn(f"self loops were left out: {loops}", stacklevel=2)
    return adjacency
