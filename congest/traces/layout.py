"""Where to draw each node."""

import math
import random
from collections.abc import Sequence
from typing import Any

import networkx as nx

_PAIRS = 120_000
_SWEEPS = 12


def place_nodes(graph: "nx.Graph[int]", positions: Sequence[Any], seed: int) -> list[complex]:
    """Return points that fill the unit square, with y growing upwards. The nodes are 0 to n − 1."""
    known = {v: point for v, pos in enumerate(positions) if (point := _as_point(pos)) is not None}
    coins = random.Random(seed)
    has_map = len(set(known.values())) > len(graph) / 2
    points = _complete(graph, _project(known), coins) if has_map else _stress_layout(graph, coins)
    corner = complex(min(p.real for p in points), min(p.imag for p in points))
    span = max(max((p - corner).real, (p - corner).imag) for p in points) or 1
    return [(point - corner) / span for point in points]


def _as_point(pos: Any) -> complex | None:
    is_pair = isinstance(pos, list) and len(pos) >= 2 and all(isinstance(x, int | float) for x in pos[:2])
    return complex(*pos[:2]) if is_pair else None


def _project(known: dict[int, complex]) -> dict[int, complex]:
    """Narrow degrees of longitude to their true width. Whole numbers and the unit square are not degrees."""
    points = known.values()
    if not all(abs(p.real) <= 360 and abs(p.imag) <= 90 for p in points) or all(
        p.real % 1 == 0 for p in points
    ):
        return known
    width = math.cos(math.radians(sum(p.imag for p in points) / len(points)))
    return {v: complex(p.real * width, p.imag) for v, p in known.items()}


def _complete(graph: "nx.Graph[int]", known: dict[int, complex], coins: random.Random) -> list[complex]:
    """Put a node without coordinates among its neighbors that have some."""
    points = dict(known)
    middle = sum(known.values()) / len(known)
    jitter = max(abs(point - middle) for point in known.values()) / 100
    for v in [*(v for layer in nx.bfs_layers(graph, list(known)) for v in layer), *graph]:
        if v not in points:
            near = [points[u] for u in graph[v] if u in points] or [middle]
            points[v] = sum(near) / len(near) + jitter * complex(coins.gauss(), coins.gauss())
    return [points[v] for v in range(len(graph))]


def _stress_layout(graph: "nx.Graph[int]", coins: random.Random) -> list[complex]:
    """Pull pairs of nodes towards their hop distance, one pair at a time, in steps that shrink.

    The pairs are the links, and each node with a sample of pivots. networkx's layouts need NumPy and
    SciPy, and take quadratic time.
    """
    n = len(graph)
    pivots = coins.sample(range(n), min(n, max(4, _PAIRS // n)))
    pairs = [(a, b, 1.0, 1.0) for u, v in graph.edges for a, b in ((u, v), (v, u))]
    for pivot in pivots:
        hops = nx.single_source_shortest_path_length(graph, pivot)
        apart = max(max(hops.values()) + 2, math.isqrt(n) // 2)
        # A pivot stands for the nodes around it, so it counts for more from afar.
        pairs += [(v, pivot, d, min(d, n / len(pivots)) / d**2) for v in graph if (d := hops.get(v, apart))]
    points = [complex(coins.random(), coins.random()) for _ in range(n)]
    boldest = 1 / min((weight for *_, weight in pairs), default=1)
    for sweep in range(_SWEEPS):
        rate = boldest * (0.05 / boldest) ** (sweep / (_SWEEPS - 1))
        coins.shuffle(pairs)
        for v, other, distance, weight in pairs:
            gap = points[v] - points[other] or 1e-6
            points[v] -= min(1, rate * weight) * (gap - distance * gap / abs(gap))
    # Lay the longest direction along the screen.
    middle = sum(points) / n
    axis = sum((point - middle) ** 2 for point in points) ** 0.5 or 1
    return [point * abs(axis) / axis for point in points]
