"""The classics, against networkx and their round bounds."""

import math

import networkx as nx
import pytest
from hypothesis import strategies as st

from congest import protocols
from congest.testing import check, weighted_graphs


def has_leader(graph, result):
    for part in nx.connected_components(graph):
        assert {result.outputs[v] for v in part} == {min(result.ids[v] for v in part)}


def is_maximal_independent(graph, result):
    members = {v for v in graph if result.outputs[v]}
    assert graph.subgraph(members).size() == 0
    assert nx.is_dominating_set(graph, members)


def is_coloured(graph, result):
    assert all(result.outputs[u] != result.outputs[v] for u, v in graph.edges)
    assert all(0 <= result.outputs[v] <= graph.degree[v] for v in graph)


def is_minimum_forest(graph, result):
    label = {node: v for v, node in result.ids.items()}
    named = {(v, label[other]) for v in graph for other in result.outputs[v]}
    assert named == {(v, u) for u, v in named}
    expected = nx.minimum_spanning_tree(graph)
    forest = graph.edge_subgraph(named)
    assert sorted(w for *_, w in forest.edges(data="weight")) == sorted(
        w for *_, w in expected.edges(data="weight")
    )
    assert not named or nx.is_forest(forest)


def has_all_hops(graph, result):
    for v, hops in nx.all_pairs_shortest_path_length(graph):
        assert result.outputs[v] == {result.ids[u]: count for u, count in hops.items()}


CATALOGUE = [
    (protocols.elect_leader, has_leader, lambda n, _: n - 1),
    (protocols.maximal_independent_set, is_maximal_independent, lambda n, _: 4 * math.log2(n) + 2),
    (protocols.colour, is_coloured, lambda n, _: 4 * math.log2(n) + 2),
    (protocols.minimum_spanning_tree, is_minimum_forest, lambda n, _: (3 * n - 1) * math.ceil(math.log2(n))),
    (protocols.all_pairs_hops, has_all_hops, lambda n, _: 2 * n),
]
SCATTERED = st.builds(
    nx.disjoint_union, weighted_graphs(weights=st.floats(0, 1)), weighted_graphs(max_nodes=3)
)


@pytest.mark.parametrize(("protocol", "verify", "rounds"), CATALOGUE)
def test_on_connected_networks(protocol, verify, rounds):
    check(protocol, verify, rounds=rounds, model="broadcast", examples=15)


@pytest.mark.parametrize(("protocol", "verify", "rounds"), CATALOGUE)
def test_on_several_components_with_decimal_weights(protocol, verify, rounds):
    check(protocol, verify, rounds=rounds, graphs=SCATTERED, examples=10)
