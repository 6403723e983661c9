"""Seeded families of networks, such as `grid:64x64` or `highway:16384,W=1000,seed=3`."""

import inspect
import math
import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise, product

import networkx as nx

from congest.errors import InputError
from congest.graphs import hard_families
from congest.graphs.limits import Limits
from congest.graphs.memory import refusing_what_does_not_fit, require_room_for_graph
from congest.graphs.simple import Graph


def path(n: int, *, W: int = 100, seed: int = 0) -> Graph:
    return _with_random_weights(n, pairwise(range(n)), W, random.Random(seed))


def grid(rows: int, columns: int, *, W: int = 100, seed: int = 0) -> Graph:
    n = rows * columns
    across = [(v, v + 1) for v in range(n) if (v + 1) % columns]
    down = [(v, v + columns) for v in range(n - columns)]
    graph = _with_random_weights(n, across + down, W, random.Random(seed))
    nx.set_node_attributes(graph, {v: (v % columns, v // columns) for v in graph}, "pos")
    return graph


def highway(n: int, *, W: int = 4, seed: int = 0) -> Graph:
    """A light path under a heavy tree: the hop diameter is about 2·log₈ n, yet shortest paths are long."""
    coins = random.Random(seed)
    order = [0, *coins.sample(range(1, n), n - 1)]
    graph = _with_random_weights(n, pairwise(order), W, coins)
    graph.add_weighted_edges_from((order[i], order[(i - 1) // 8], n * W) for i in range(2, n))
    return graph


def geometric(n: int, *, radius: float | None = None, W: int = 100, seed: int = 0) -> Graph:
    """Random points in the unit square, linked within `radius`. A link of that length weighs W.

    The default radius is √2 times the one at which such graphs become connected.
    """
    coins = random.Random(seed)
    radius = radius or _usual_radius(n)
    graph: Graph = nx.Graph()
    # networkx compares all pairs unless SciPy is installed. A grid of cells keeps this linear.
    cells = defaultdict[tuple[int, int], list[int]](list)
    for v in range(n):
        point = coins.random(), coins.random()
        graph.add_node(v, pos=point)
        x, y = (int(coordinate / max(radius, 1 / n)) for coordinate in point)
        for cell in product((x - 1, x, x + 1), (y - 1, y, y + 1)):
            for u in cells.get(cell, ()):
                if (length := math.dist(point, graph.nodes[u]["pos"])) <= radius:
                    graph.add_edge(u, v, weight=max(1, math.ceil(W * length / radius)))
        cells[x, y].append(v)
    return graph


def _usual_radius(n: int) -> float:
    return math.sqrt(2 * math.log(n + 1) / (math.pi * n))


def barabasi_albert(n: int, *, m: int = 2, W: int = 100, seed: int = 0) -> Graph:
    """Preferential attachment, with m links for each new node."""
    coins = random.Random(seed)
    shape = nx.barabasi_albert_graph(n, m, seed=coins) if n > m else nx.complete_graph(n)
    return _with_random_weights(n, shape.edges, W, coins)


def _with_random_weights(n: int, links: Iterable[tuple[int, int]], W: int, coins: random.Random) -> Graph:
    graph: Graph = nx.empty_graph(n)
    graph.add_weighted_edges_from((u, v, coins.randint(1, W)) for u, v in links)
    return graph


GENERATORS: dict[str, Callable[..., Graph]] = {
    "path": path,
    "grid": grid,
    "highway": highway,
    "wide": hard_families.wide,
    "scales": hard_families.scales,
    "blocks": hard_families.blocks,
    "strip": hard_families.strip,
    "apex": hard_families.apex,
    "snake": hard_families.snake,
    "lower-bound": hard_families.lower_bound,
    "geometric": geometric,
    "ba": barabasi_albert,
    "barabasi-albert": barabasi_albert,
}


def generate(family: str, arguments: str, limits: Limits) -> Graph:
    """Build a graph from the text after the colon: a size, then options as NAME=VALUE."""
    sizes, options = parse_arguments(family, arguments, limits)
    with refusing_what_does_not_fit(f"{family}:{arguments}"):
        return GENERATORS[family](*sizes, **options)


def parse_arguments(family: str, arguments: str, limits: Limits) -> tuple[list[int], dict[str, float]]:
    """Return a generator's sizes and options, checked, without building the graph."""
    generator = GENERATORS[family]
    size, *settings = (part.strip() for part in arguments.split(","))
    pattern, example = (
        (r"(\d{1,18})[x×](\d{1,18})", "64x64") if generator is grid else (r"(\d{1,18})", "1000")
    )
    if not (match := re.fullmatch(pattern, size, re.IGNORECASE)):
        raise InputError(f"{size!r} is not a size for {family}: write it like {family}:{example}")
    sizes = [int(number) for number in match.groups()]
    if 0 in sizes:
        raise InputError(f"the graph is empty: {family}:{size} has no nodes")
    known = [p.name for p in inspect.signature(generator).parameters.values() if p.kind is p.KEYWORD_ONLY]
    options = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if name not in known:
            raise InputError(f"{family} has no option {name!r}. It has {', '.join(known)}")
        options[name] = _option_value(name, value)
    n = math.prod(sizes)
    limits.check("nodes", n, f"the number of nodes, {n:,},")
    links = int(_expected_links(generator, sizes, options))
    limits.check("edges", links, "the expected number of edges")
    require_room_for_graph(n, links, f"{family}:{size}, with {n:,} nodes and about {links:,} links,")
    return sizes, options


def _expected_links(generator: Callable[..., Graph], sizes: list[int], options: dict[str, float]) -> float:
    n = math.prod(sizes)
    pairs = n * (n - 1) // 2
    if generator is geometric:
        r = min(1, options.get("radius") or _usual_radius(n))
        return pairs * (math.pi * r**2 - 8 / 3 * r**3 + r**4 / 2)  # The chance that two points are so near.
    if generator is barabasi_albert:
        return m * (n - m) if n > (m := options.get("m", 2)) else pairs
    return n - 1 if generator is path else 2 * n - sum(sizes) if generator is grid else 2 * (n - 1)


def _option_value(name: str, text: str) -> float:
    try:
        value = float(text) if name == "radius" else int(text)
    except ValueError:
        value = math.nan
    if (value >= 0 if name == "seed" else value > 0) and value != math.inf:
        return value
    kind = {"radius": "a positive number", "seed": "a whole number"}.get(name, "a positive whole number")
    raise InputError(f"{name} must be {kind}, not {text!r}")
