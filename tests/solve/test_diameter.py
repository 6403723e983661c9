"""§1.1: the weighted diameter."""

import math

import networkx as nx
import oracles
from hypothesis import given
from networks import (
    AWKWARD_WEIGHTS,
    EPSILONS,
    height_of,
    run_in_step,
    weighted_graphs,
)

import congest
from congest import protocols


@given(weighted_graphs(max_nodes=25) | weighted_graphs(weights=AWKWARD_WEIGHTS), EPSILONS)
def test_section_1_1_the_weighted_diameter_within_twice_1_plus_epsilon(graph, epsilon):
    estimate = congest.diameter(graph, epsilon, engine="direct").estimate
    diameter = nx.diameter(graph, weight=lambda u, v, data: oracles.as_written(data["weight"]))
    number = float if isinstance(estimate, float) else int
    assert number(diameter) <= estimate <= number(2 * (1 + oracles.as_written(epsilon)) * diameter)


def test_every_node_learns_the_diameter_for_two_more_sweeps_of_the_tree():
    graph = congest.load_graph("grid:6x6")

    async def protocol(node):
        return await protocols.weighted_diameter(node, await protocols.hkn(node))

    outputs, rounds, _ = run_in_step(graph, protocol, inputs={0: True})
    assert set(outputs.values()) == {congest.diameter(graph).estimate}
    assert rounds == congest.sssp(graph).rounds + 2 * height_of(graph)


def test_the_diameter_of_several_components_is_infinite():
    result = congest.diameter(nx.Graph([(0, 1), (2, 3)]))
    assert (result.estimate, result.components, result.rounds) == (math.inf, 2, 0)
