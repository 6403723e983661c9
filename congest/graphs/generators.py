"""Seeded families of networks, such as `grid:64x64` or `highway:16384,W=1000,seed=3`."""

import inspect
import math
import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations, pairwise, product
from typing import cast

import networkx as nx

from congest.errors import InputError
from congest.graphs import hard_families
from congest.graphs.limits import Limits
from congest.graphs.memory import refusing_what_does_not_fit, require_room_for_graph
from congest.graphs.rings import ring_sides
from congest.graphs.simple import Graph


def path(n: int, *, W: int = 100, seed: int = 0) -> Graph:
    return _with_random_weights(n, pairwise(range(n)), W, random.Random(seed))


def ring(n: int, *, W: int = 100, seed: int = 0) -> Graph:
    """Node v has v − 1 on its `left` and v + 1 on its `right`, as `ring_sides` gives them."""
    graph = _with_random_weights(n, [*pairwise(range(n)), *[(n - 1, 0)] * (n > 2)], W, random.Random(seed))
    for v, sides in ring_sides(graph).items():
        angle = math.tau * cast(int, v) / n
        graph.nodes[v].update(sides._asdict() if n > 1 else {}, pos=(math.sin(angle), math.cos(angle)))
    graph.graph["is_oriented_ring"] = True
    return graph


def tree(n: int, *, children: int | None = None, W: int = 100, seed: int = 0) -> Graph:
    """Any of the trees on n nodes with the same chance, or the balanced one with so many `children` each."""
    coins = random.Random(seed)
    if children or n < 3:
        return _with_random_weights(n, (((v - 1) // (children or 1), v) for v in range(1, n)), W, coins)
    shape = nx.from_prufer_sequence([coins.randrange(n) for _ in range(n - 2)])
    return _with_random_weights(n, shape.edges, W, coins)


def star(n: int, *, W: int = 100, seed: int = 0) -> Graph:
    """Node 0 is the hub."""
    return _with_random_weights(n, ((0, v) for v in range(1, n)), W, random.Random(seed))


def complete(n: int, *, W: int = 100, seed: int = 0) -> Graph:
    return _with_random_weights(n, combinations(range(n), 2), W, random.Random(seed))


def gnp(n: int, *, p: float | None = None, W: int = 100, seed: int = 0) -> Graph:
    """Each pair is linked with chance p, by default twice that at which such graphs become connected."""
    coins = random.Random(seed)
    # networkx divides by log(1 − p), which is 0 for a tiny p.
    p = _usual_chance(n) if p is None else p if 1 - p < 1 else 0
    return _with_random_weights(n, nx.fast_gnp_random_graph(n, p, seed=coins).edges, W, coins)


def _usual_chance(n: int) -> float:
    return min(1, 2 * math.log(n + 1) / n)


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
    "ring": ring,
    "tree": tree,
    "star": star,
    "complete": complete,
    "gnp": gnp,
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
    if generator in (complete, gnp):
        return pairs * (options.get("p", _usual_chance(n)) if generator is gnp else 1)
    if generator in (path, ring, tree, star):
        return n - (generator is not ring or n < 3)
    return 2 * n - sum(sizes) if generator is grid else 2 * (n - 1)


def _option_value(name: str, text: str) -> float:
    try:
        value = float(text) if name in ("radius", "p") else int(text)
    except ValueError:
        value = math.nan
    if (
        0 <= value <= 1
        if name == "p"
        else (value >= 0 if name == "seed" else value > 0) and value != math.inf
    ):
        return value
    kinds = {"radius": "a positive number", "seed": "a whole number", "p": "a probability from 0 to 1"}
    kind = kinds.get(name, "a positive whole number")
    raise InputError(f"{name} must be {kind}, not {text!r}")
