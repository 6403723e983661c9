"""The spanning tree in Õ(√n + D) rounds."""

import math
import random

import networkx as nx
import pytest
from networks import height_of, root_of, run_in_step
from test_classics import is_minimum_forest

import congest
from congest import protocols
from congest.testing import check


def test_on_small_networks():
    check(
        protocols.pipelined_spanning_tree,
        is_minimum_forest,
        inputs=lambda g: {root_of(g): True},
        model="broadcast",
        examples=15,
    )


def rising_path(n):
    """Each lightest link points the same way, along IDs that rise too."""
    graph = nx.Graph((v - 1, v, {"weight": v}) for v in range(1, n))
    graph.add_weighted_edges_from((0, v, n) for v in range(2, n))
    return graph


def tied(n, seed):
    graph = nx.connected_watts_strogatz_graph(n, 4, 0.05, seed=seed)
    coins = random.Random(seed)
    nx.set_edge_attributes(graph, {link: coins.randint(1, 3) for link in graph.edges}, "weight")
    return graph


@pytest.mark.parametrize(
    "make",
    [
        lambda: congest.load_graph("highway:1100"),
        lambda: congest.load_graph("grid:17x17,W=1"),
        lambda: congest.load_graph("ba:300"),
        lambda: rising_path(1100),
        *(lambda seed=seed: tied(260, seed) for seed in range(4)),
    ],
)
def test_fragments_merge_and_the_rounds_grow_with_the_root_of_n(make):
    graph = make()
    outputs, rounds, result = run_in_step(graph, protocols.pipelined_spanning_tree, inputs={0: True})
    is_minimum_forest(graph, congest.Result(0, 0, 0, 0, 0, (), outputs=outputs, ids=result.ids))
    assert rounds <= 10 * math.sqrt(len(graph)) + 8 * height_of(graph)
