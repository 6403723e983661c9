"""Layouts for networks of a known shape: a long band folded into rows, a circle, and a tree in rings."""

import cmath
import math
from collections.abc import Collection

import networkx as nx

_WIDEST_BAND = 8
_SHORTEST_FOLDED = 16
_ASPECT = 1.9


def as_figure(graph: "nx.Graph[int]", heavy: Collection[tuple[int, int]]) -> list[complex] | None:
    """Return the nodes' places if the graph, which lacks the `heavy` links, has one of those shapes."""
    n, links = len(graph), graph.number_of_edges()
    if n < 2 or not nx.is_connected(graph):
        return None
    if links == n * (n - 1) // 2 > 1 or all(degree == 2 for _, degree in graph.degree):
        order = {v: place for place, v in enumerate(nx.dfs_preorder_nodes(graph, 0))}
        return [1j * cmath.rect(1, -math.tau * order[v] / n) for v in range(n)]
    # Node 0 is the usual source, so the band starts at the end that is nearer to it.
    far = _layers(graph, 0)[-1][0]
    layers = _layers(graph, _layers(graph, far)[-1][0])
    width = max(map(len, layers))
    if width == 1:
        places = _path_in_rows([v for (v,) in layers], heavy)
    elif links == n - 1:
        places = _tree_in_rings(graph, nx.shortest_path(graph, layers[0][0], layers[-1][0])[len(layers) // 2])
    elif width <= _WIDEST_BAND and len(layers) >= _SHORTEST_FOLDED * width / 2:
        places = _band_in_rows(graph, layers, width)
    else:
        return None
    return [places[v] for v in range(n)]


def _layers(graph: "nx.Graph[int]", start: int) -> list[list[int]]:
    return list(nx.bfs_layers(graph, start))


def _path_in_rows(path: list[int], heavy: Collection[tuple[int, int]]) -> dict[int, complex]:
    """Rows run to and fro, and stand apart so that the eye follows them."""

    def fold(columns: int, gap: float) -> dict[int, complex]:
        cells = (divmod(place, columns) for place in range(len(path)))
        return {
            v: complex(columns - 1 - column if row % 2 else column, -gap * row)
            for v, (row, column) in zip(path, cells, strict=True)
        }

    # A path that winds through a square grid of heavy links is shown as that.
    square = fold(math.isqrt(len(path)), 1)
    if heavy and all(abs(square[u] - square[v]) == 1 for u, v in heavy):
        return square
    is_short = len(path) < _SHORTEST_FOLDED and not heavy
    return fold(len(path) if is_short else math.ceil(math.sqrt(2 * _ASPECT * len(path))), 2)


def _band_in_rows(graph: "nx.Graph[int]", layers: list[list[int]], width: int) -> dict[int, complex]:
    """The layers stand across a line that runs to and fro, with half a circle at each turn."""
    radius = 0.8 * width
    row = math.sqrt(2 * radius * _ASPECT * len(layers))
    across: dict[int, float] = {}
    places = {}
    for along, layer in enumerate(layers):
        before = {v: [across[u] for u in graph[v] if u in across] or [0] for v in layer}
        for place, v in enumerate(sorted(layer, key=lambda v: sum(before[v]) / len(before[v]))):
            across[v] = place - (len(layer) - 1) / 2
        turns, ahead = divmod(along, row + math.pi * radius)
        angle = max(0, ahead - row) / radius
        for v in layer:
            side = -across[v] if turns % 2 else across[v]
            point = min(ahead, row) - 1j * radius + 1j * cmath.rect(radius + side, -angle)
            places[v] = complex(
                row - point.real if turns % 2 else point.real, point.imag - 2 * radius * turns
            )
    return places


def _tree_in_rings(tree: "nx.Graph[int]", root: int) -> dict[int, complex]:
    """Each subtree gets a sector as wide as its share of the leaves."""
    edges = list(nx.bfs_edges(tree, root))
    leaves = {v: int(tree.degree[v] == 1) for v in tree}
    for parent, child in reversed(edges):
        leaves[parent] += leaves[child]
    places, depth, free = {root: 0j}, {root: 0}, {root: 0}
    for parent, child in edges:
        depth[child], free[child] = depth[parent] + 1, free[parent]
        free[parent] += leaves[child]
        places[child] = cmath.rect(depth[child], math.tau * (free[child] + leaves[child] / 2) / leaves[root])
    return places
