"""Bellman–Ford's rounds over those of the `fewest-rounds` profile, where shortest paths are long."""

import random
import time
from itertools import pairwise

import networkx as nx

import congest


def strip(n, heaviest=4, seed=0):
    """The highway with a strip two nodes wide in place of its path."""
    coins = random.Random(seed)
    order = [0, *coins.sample(range(1, n), n - 1)]
    graph = nx.empty_graph(n)
    graph.name = f"strip of {n:,}"
    light = [*pairwise(order[::2]), *pairwise(order[1::2]), *zip(order[::2], order[1::2], strict=True)]
    graph.add_weighted_edges_from((order[i], order[(i - 1) // 8], n * heaviest) for i in range(2, n))
    graph.add_weighted_edges_from((u, v, coins.randint(1, heaviest)) for u, v in light)
    return graph


def networks():
    yield from map(congest.load_graph, ["highway:4096", "highway:16384", "highway:16384,W=1000"])
    yield strip(16384)
    yield congest.load_graph("highway:65536")


if __name__ == "__main__":
    print(
        "| Network | Rounds | Bellman–Ford | Ratio | Stretch before certifying | CPU |\n" + "|---" * 6 + "|"
    )
    for graph in networks():
        start = time.process_time()
        ours = congest.sssp(graph, 0, 0.25, profile="fewest-rounds", engine="direct")
        seconds = time.process_time() - start
        theirs = congest.sssp(graph, 0, algorithm="bellman-ford", engine="direct").rounds
        figures = (
            f"{ours.rounds:,} | {theirs:,} | {theirs / ours.rounds:.1f} | {ours.stretch_before_certify:.3f}"
        )
        print(f"| `{graph.name}` | {figures} | {seconds:.0f} s |", flush=True)
