"""The whole algorithm, from Python."""

import copy
import functools
import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import oracles
import pytest
from hypothesis import given
from networks import (
    AWKWARD_WEIGHTS,
    EPSILONS,
    PROFILES,
    root_of,
    run_in_step,
    solve,
    weighted_graphs,
)

import congest
from congest import protocols


@given(weighted_graphs(max_nodes=40), EPSILONS, PROFILES)
def test_theorem_4_6_holds_for_any_numbers(graph, epsilon, profile):
    solve(graph, root_of(graph), epsilon, profile=profile)


@given(weighted_graphs(max_nodes=40), EPSILONS, PROFILES)
def test_equation_1_holds_before_certification_too(graph, epsilon, profile):
    source = root_of(graph)
    protocol = functools.partial(protocols.hkn, epsilon=epsilon, profile=profile)
    outputs, _, _ = run_in_step(graph, protocol, inputs={source: True})
    uncertified = {v: output.uncertified[source] for v, output in outputs.items() if output.uncertified}
    assert uncertified[source] == (0, None)
    for v, (distance, parent) in uncertified.items():
        assert v == source or uncertified[parent].distance + graph[v][parent]["weight"] <= distance


@given(weighted_graphs(weights=AWKWARD_WEIGHTS), EPSILONS)
def test_decimals_zeros_and_wide_ranges_keep_the_guarantee(graph, epsilon):
    before = copy.deepcopy(graph)
    solve(graph, root_of(graph), epsilon)
    assert nx.utils.graphs_equal(graph, before)


@given(weighted_graphs(weights=AWKWARD_WEIGHTS))
def test_the_baseline_is_exact(graph):
    paths = congest.sssp(graph, algorithm="bellman-ford", engine="direct")
    oracles.check_paths(graph, root_of(graph), 0, paths.distances, paths.parents)


def test_the_reported_figures_are_those_of_the_nodes():
    graph = congest.load_graph("geometric:150,seed=2")
    careless = congest.Profile(precision=8, final_precision=4, reach=25)
    paths = solve(graph, 0, 0.1, profile=careless)
    protocol = functools.partial(protocols.hkn, epsilon=0.1, profile=careless)
    result = congest.run(graph, protocol, inputs={0: True}, model="broadcast", engine="direct")
    truth = nx.single_source_dijkstra_path_length(graph, 0)
    uncertified = {v: output.uncertified[0].distance for v, output in result.outputs.items()}
    assert paths.stretch_before_certify == max(uncertified[v] / truth[v] for v in graph if v) > 1.1
    assert paths.stretch == max(paths.distances[v] / truth[v] for v in graph if v)
    assert paths.corrected_by_certify == sum(paths.distances[v] < uncertified[v] for v in graph) > 0
    assert (paths.rounds, paths.messages, paths.phases) == (result.rounds, result.messages, result.phases)

    overlay = nx.Graph(
        (v, u, {"weight": w}) for v, o in result.outputs.items() for u, w in o.overlay_edges.items()
    )
    added = {(v, u): w for v, o in result.outputs.items() for u, w in o.hop_set_edges.items() if v < u}
    exact = nx.single_source_dijkstra_path_length(overlay, 0)

    def hops(union):
        within = (oracles.hop_distances(union, 0, h) for h in range(len(union)))
        return next(h for h, d in enumerate(within) if all(30 * d[v] <= 31 * exact[v] for v in union))

    expected = (
        len(overlay),
        overlay.size(),
        len(added),
        hops(overlay),
        hops(oracles.with_edges(overlay, added)),
    )
    summary = paths.overlay
    assert (
        summary.centers,
        summary.edges,
        summary.hop_set_edges,
        summary.hops_before,
        summary.hops_after,
    ) == expected


@pytest.mark.parametrize("algorithm", ["hkn", "bellman-ford"])
def test_only_the_sources_component_is_simulated(engine, algorithm):
    graph = nx.Graph(
        [("a", (1, 2), {"weight": 0}), ((1, 2), 7.5, {"weight": 2.5}), (frozenset(), b"x", {"weight": 1})]
    )
    with pytest.warns(UserWarning, match="3 of 5 nodes"):
        paths = solve(graph, "a", 0.1, engine=engine, algorithm=algorithm)
    assert paths.distances[1, 2] == 0
    assert (paths.path("a"), paths.path(7.5)) == (["a"], ["a", (1, 2), 7.5])
    with pytest.raises(nx.NetworkXNoPath):
        paths.path(b"x")


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.path_graph(2), nx.Graph([(0, 1, {"weight": 0})])])
def test_the_smallest_networks(engine, graph):
    assert solve(graph, 0, 0.1, engine=engine).stretch == 1


@pytest.mark.parametrize("weight", [-1, -0.5, math.inf, math.nan, Decimal("NaN"), "3", None])
def test_a_bad_weight_is_refused_by_its_link(weight):
    graph = nx.Graph([("a", "b", {"weight": 1}), ("c", "d", {"weight": weight})])
    with pytest.raises(congest.InputError, match="between 'c' and 'd'"):
        congest.sssp(graph, "a")


@pytest.mark.parametrize("epsilon", [0, -0.1, 1.01, math.nan, "0.1"])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(congest.InputError, match=r"\(0, 1\]"):
        congest.sssp(nx.path_graph(2), 0, epsilon)


async def test_the_protocol_serves_async_scripts_on_real_weights():
    graph = congest.load_graph("topohub:sndlib/polska")
    scaled = congest.scale_weights(graph, 0.1)
    protocol = functools.partial(protocols.hkn, epsilon=scaled.epsilon)
    result = await congest.simulate(scaled.graph, protocol, inputs={0: True}, model="broadcast")
    distances = {v: scaled.restore(output.distance) for v, output in result.outputs.items()}
    oracles.check_paths(graph, 0, 0.1, distances, {v: output.parent for v, output in result.outputs.items()})


@pytest.mark.parametrize("epsilon", [1e-20, 1e-300])
def test_a_tiny_epsilon_widens_the_bandwidth(epsilon):
    assert solve(nx.path_graph(4), 0, epsilon).distances == {0: 0, 1: 1, 2: 2, 3: 3}


@given(weighted_graphs(weights=AWKWARD_WEIGHTS), EPSILONS)
def test_the_encoding_leaves_room_for_the_worst_answer_that_it_allows(graph, epsilon):
    scaled = congest.scale_weights(graph, epsilon)
    source = root_of(graph)
    truth = nx.single_source_dijkstra_path_length(
        graph, source, weight=lambda u, v, d: oracles.as_written(d["weight"])
    )
    for v, distance in nx.single_source_dijkstra_path_length(scaled.graph, source).items():
        worst = math.floor((1 + scaled.epsilon) * distance)
        assert truth[v] <= scaled.restore(distance)
        assert scaled.restore(worst) <= (1 + oracles.as_written(epsilon)) * truth[v]


def test_weights_that_no_float_can_sum_are_refused():
    with pytest.raises(congest.InputError, match="float"):
        congest.sssp(
            nx.Graph([(0, 1, {"weight": 1e308}), (1, 2, {"weight": 1e308}), (2, 3, {"weight": 0.5})])
        )


def test_a_misspelt_weight_gets_a_warning():
    with pytest.warns(UserWarning, match="no edge has the attribute 'lenght'"):
        congest.sssp(nx.Graph([(0, 1, {"length": 5})]), weight="lenght")


def test_several_sources_without_a_tree_are_told_to_bring_one():
    with pytest.raises(congest.InputError, match="both roots"):
        congest.run(nx.path_graph(6), protocols.hkn, inputs={0: True, 5: True})


def test_the_guarantee_holds_where_no_node_gets_a_type():
    solve(nx.path_graph(4), 0, 1, profile=congest.Profile(ball_size=4, ball_radius=1))


@pytest.mark.parametrize("options", [{}, {"algorithm": "bellman-ford"}, {"model": "streaming"}], ids=str)
@pytest.mark.parametrize("weight", [Fraction(1, 3), Fraction(3, 10), Decimal("0.7"), Fraction(1, 10**400)])
def test_an_answer_is_never_below_a_distance_in_fractions(weight, options):
    graph = nx.path_graph(12)
    nx.set_edge_attributes(graph, weight, "weight")
    distances = congest.sssp(graph, 0, 0.25, engine="direct", **options).distances
    assert all(v * Fraction(weight) <= distances[v] <= v * Fraction(weight) * 5 / 4 for v in graph)
    edges = congest.hop_set(graph, 0.25).edges
    assert all(length >= abs(u - v) * Fraction(weight) for (u, v), length in edges.items())


def test_short_decimals_that_were_floats_add_up_as_they_are_written():
    graph = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2})])
    assert congest.sssp(graph, 0, algorithm="bellman-ford").distances == {0: 0, 1: 0.1, 2: 0.3}
