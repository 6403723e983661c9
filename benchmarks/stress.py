"""Check every distance and parent on 10,000 seeded small networks, against networkx.

Most have long shortest paths under a few heavy links, so that `adaptive` gets past Bellman–Ford.
Arguments name the `METHODS` to run, which are all by default.
"""

import random
import sys
from collections import Counter
from fractions import Fraction

import networkx as nx

import congest

METHODS = {
    "adaptive": {"algorithm": "adaptive"},
    "practical": {},
    "fewest-rounds": {"profile": "fewest-rounds"},
}


def network(coins):
    n, span, heaviest = coins.randint(1, 90), coins.choice([1, 1, 2, 3]), coins.choice([1, 4, 100, 10**6])
    weight = coins.choice(
        [
            lambda: coins.randint(1, heaviest),
            lambda: round(heaviest ** coins.random()),
            lambda: coins.randint(0, heaviest),
        ]
    )
    order = coins.sample(range(n), n)
    graph = nx.empty_graph(n)
    for v in range(2, n) if coins.random() < 0.9 else ():
        graph.add_edge(
            order[v], order[(v - 1) // coins.choice([6, 20])], weight=coins.choice([n, n, 9 * n]) * heaviest
        )
    for v in range(1, n):
        for u in {coins.randint(max(0, v - span), v - 1) for _ in range(span)}:
            graph.add_edge(order[u], order[v], weight=weight())
    return graph, order[0]


def is_right(graph, paths, epsilon):
    truth = nx.single_source_dijkstra_path_length(graph, paths.source)
    return all(
        truth[v]
        <= nx.path_weight(graph, paths.path(v), "weight")
        <= paths.distances[v]
        <= (1 + epsilon) * truth[v]
        for v in graph
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or METHODS:
        phases = Counter()
        for seed in range(10_000):
            coins = random.Random(seed)
            (graph, source), epsilon = (
                network(coins),
                Fraction(1, coins.choice([1, 4, 4, 10, 1000] if name == "adaptive" else [1, 4, 10])),
            )
            paths = congest.sssp(graph, source, epsilon, engine="direct", **METHODS[name])
            if not is_right(graph, paths, epsilon):
                sys.exit(f"{name} is wrong on seed {seed}")
            phases.update(phase.name for phase in paths.phases)
        print(f"{name}: no wrong distance or parent. Runs by the phases that they reached: {dict(phases)}")
