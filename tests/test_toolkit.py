"""§2.3: weight rounding, source detection and ruling sets. Also the baseline, and certification."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import height_of, root_of, run_in_step, run_on_tree, subsets, weighted_graphs

import congest
from congest import protocols
from congest.protocols import Route

EPSILONS = st.sampled_from([Fraction(1), Fraction(1, 3), Fraction(1, 10)])
UNITS = st.sampled_from([1, 1, 3, Fraction(7, 2), Fraction(1, 2), 200])


@given(weighted_graphs(), st.integers(1, 6), EPSILONS)
def test_lemma_2_3_three_inequalities_of_weight_rounding(graph, hops, epsilon):
    source = root_of(graph)
    exact = nx.single_source_dijkstra_path_length(graph, source)
    bounded = oracles.hop_distances(graph, source, hops)
    for i in range(15):
        unit = epsilon * 2**i / hops
        weights = protocols.round_weights(nx.get_edge_attributes(graph, "weight"), unit)
        coarse = nx.Graph(graph)
        nx.set_edge_attributes(coarse, weights, "weight")
        for v, distance in nx.single_source_dijkstra_path_length(coarse, source).items():
            assert unit * distance >= exact[v]
            if 2**i <= bounded[v] <= 2 ** (i + 1):
                assert distance <= (1 + 2 / epsilon) * hops
                assert unit * distance <= (1 + epsilon) * bounded[v]


@given(weighted_graphs(), st.integers(1, 6), EPSILONS, st.data())
def test_lemma_2_3_as_a_protocol_approximates_hop_distances(graph, hops, epsilon, data):
    sources = data.draw(subsets(graph))
    heaviest = max((w for *_, w in graph.edges(data="weight")), default=1)
    outputs, rounds, _ = run_in_step(
        graph,
        lambda node: protocols.bounded_hop_distances(
            node, node.id in sources, hops, epsilon, heaviest, len(sources)
        ),
    )
    for source in sources:
        exact = nx.single_source_dijkstra_path_length(graph, source)
        for v, bounded in oracles.hop_distances(graph, source, hops).items():
            estimate = outputs[v][source].distance if source in outputs[v] else math.inf
            assert exact[v] <= estimate <= (1 + epsilon) * bounded
    scales = math.ceil(math.log2(heaviest / epsilon)) + 1
    assert rounds <= scales * (2 * (1 + 2 / epsilon) * hops + len(sources) + 1)


@given(weighted_graphs(), st.sampled_from([0, 1, 3, 10, 50, 5000]), st.integers(0, 8), UNITS, st.data())
def test_theorem_2_5_lists_are_exact_within_the_round_bound(graph, max_distance, size, unit, data):
    sources = data.draw(subsets(graph))
    # The narrow bandwidth fits one source to a message, which is the theorem's setting.
    narrow = max(1, max_distance.bit_length()) + (4 * len(graph)).bit_length()
    last_broadcast = [0]

    class Watched:
        def __init__(self, node):
            self.node = node

        def __getattr__(self, name):
            return getattr(self.node, name)

        def broadcast(self, message):
            last_broadcast.append(self.node.round)
            self.node.broadcast(message)

    lists, rounds, result = run_in_step(
        graph,
        lambda node: protocols.detect_sources(Watched(node), node.id in sources, max_distance, size, unit),
        bandwidth=data.draw(st.sampled_from([None, narrow])),
    )
    coarse = oracles.rounded(graph, unit)
    distance = oracles.all_distances(coarse)
    for v, expected in oracles.proximity_lists(coarse, sources, max_distance, size).items():
        assert [(route.distance, source) for source, route in lists[v].items()] == expected
        for source, route in lists[v].items():
            closer = [u for u in graph[v] if distance[source][u] + coarse[u][v]["weight"] == route.distance]
            assert route.via == min(closer, default=None)
    diameter = max(max(row.values()) for row in distance.values())
    assert max(last_broadcast) < max(1, min(max_distance, diameter) + min(size, len(sources)))
    assert rounds == max_distance + size
    assert result.messages <= size * 2 * graph.number_of_edges()


def check_ruling_set(graph, candidates, rulers, separation, bits):
    distance = oracles.all_distances(graph)
    assert rulers <= candidates
    assert all(distance[u][v] >= separation for u, v in itertools.combinations(rulers, 2))
    assert all(min(distance[v][ruler] for ruler in rulers) <= (separation - 1) * bits for v in candidates)
    expected = set(candidates)
    for bit in range(bits):
        beeping = {v for v in expected if not v >> bit & 1}
        expected = beeping | {v for v in expected if all(distance[v][u] >= separation for u in beeping)}
    assert rulers == expected


@given(weighted_graphs(max_nodes=20), st.sampled_from([1, 2, 3, 8, 40, 700]), st.data())
def test_theorem_2_7_rulers_are_apart_and_near_within_the_round_bound(graph, separation, data):
    candidates = data.draw(subsets(graph))
    bits = max(graph).bit_length()
    outputs, rounds, result = run_in_step(
        graph, lambda node: protocols.find_ruling_set(node, node.id in candidates, separation, bits)
    )
    check_ruling_set(graph, candidates, {v for v in graph if outputs[v]}, separation, bits)
    assert rounds == (separation - 1) * bits
    assert result.messages <= bits * 2 * graph.number_of_edges()


@given(weighted_graphs(max_nodes=20), st.lists(UNITS, min_size=1, max_size=3), st.integers(1, 9), st.data())
def test_ruling_sets_run_together_as_they_would_alone(graph, units, separation, data):
    group = data.draw(
        st.fixed_dictionaries(dict.fromkeys(graph, st.sampled_from([*range(len(units)), None])))
    )
    bits = max(graph).bit_length()
    outputs, rounds, _ = run_in_step(
        graph, lambda node: protocols.find_ruling_sets(node, group[node.id], units, separation, bits)
    )
    for index, unit in enumerate(units):
        candidates = {v for v in graph if group[v] == index}
        rulers = {v for v in candidates if outputs[v]}
        check_ruling_set(oracles.rounded(graph, unit), candidates, rulers, separation, bits)
    assert rounds == (separation - 1) * bits


@given(weighted_graphs(weights=st.integers(0, 20)))
def test_bellman_ford_is_exact_in_as_many_rounds_as_paths_have_hops(graph):
    source = root_of(graph)
    result = congest.run(
        graph, protocols.bellman_ford, inputs={source: True}, model="broadcast", until_quiet=True
    )
    distances = {v: route.distance for v, route in result.outputs.items()}
    oracles.check_paths(graph, source, 0, distances, {v: route.via for v, route in result.outputs.items()})
    depth = next(h for h in range(len(graph)) if oracles.hop_distances(graph, source, h) == distances)
    assert result.rounds == (depth + 1 if len(graph) > 1 else 0)


@given(weighted_graphs(), st.integers(0, 6))
def test_bellman_ford_with_a_hop_limit_ends_by_itself(graph, hops):
    source = root_of(graph)
    routes, rounds, _ = run_in_step(graph, lambda node: protocols.bellman_ford(node, node.id == source, hops))
    distances = {v: route.distance if route else math.inf for v, route in routes.items()}
    assert distances == oracles.hop_distances(graph, source, hops)
    assert rounds == hops


def certify(graph, routes, epsilon):
    source = root_of(graph)
    outputs, rounds = run_on_tree(
        graph,
        lambda node, tree: protocols.certify(
            node, tree, {source: routes[node.id]} if node.id in routes else {}, epsilon
        ),
    )
    return {v: output[source] for v, output in outputs.items()}, rounds


@given(weighted_graphs(), EPSILONS, st.data())
def test_certification_mends_any_estimates_that_are_real_walks(graph, epsilon, data):
    source = root_of(graph)
    routes = {source: Route(0, None)}
    for parent, child in nx.dfs_edges(graph, source):
        if parent in routes and (excess := data.draw(st.sampled_from([0, 0, 1, 500, None]))) is not None:
            routes[child] = Route(routes[parent].distance + graph[parent][child]["weight"] + excess, parent)
    mended, rounds = certify(graph, routes, epsilon)
    distances, parents = ({v: route[i] for v, route in mended.items()} for i in (0, 1))
    oracles.check_paths(graph, source, epsilon, distances, parents)
    assert all(mended[v].distance <= route.distance for v, route in routes.items())
    assert rounds <= 2 * len(graph) + 2 * height_of(graph) * (math.log2(len(graph)) + 3)


@given(weighted_graphs(), EPSILONS)
def test_certification_leaves_exact_distances_alone_at_the_cost_of_one_check(graph, epsilon):
    before, distances = nx.dijkstra_predecessor_and_distance(graph, root_of(graph))
    routes = {v: Route(distances[v], min(before[v], default=None)) for v in graph}
    assert certify(graph, routes, epsilon) == (routes, 1 + 2 * height_of(graph))


def test_a_correction_dies_out_on_light_links():
    graph = nx.path_graph(200)
    nx.set_edge_attributes(graph, 1, "weight")
    routes = {v: Route(v + 2, v - 1) for v in graph} | {0: Route(0, None)}
    mended, _ = certify(graph, routes, Fraction(1, 4))
    assert [v for v in graph if mended[v] != routes[v]] == list(range(1, 8))


@pytest.mark.parametrize("weight", [0, 1.5, -1])
def test_the_papers_protocols_refuse_weights_that_are_not_positive_integers(weight):
    with pytest.raises(congest.InputError, match="scale_weights"):
        congest.run(nx.Graph([(0, 1, {"weight": weight})]), protocols.hkn, inputs={0: True})


def test_work_that_settles_late_is_checked_after_stretches_that_double():
    graph = nx.path_graph(64)
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_weighted_edges_from((0, v, 1000) for v in range(2, 64))
    _, rounds = certify(graph, {0: Route(0, None)}, Fraction(1, 10))
    assert rounds == (1 + 2 + 4 + 8 + 16 + 32 + 64) + 7 * 2
