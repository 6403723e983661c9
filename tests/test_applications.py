"""Routing, the diameter, several sources, and the randomised overlay."""

import functools
import math

import networkx as nx
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import (
    AWKWARD_WEIGHTS,
    EPSILONS,
    PROFILES,
    height_of,
    root_of,
    run_in_step,
    run_on_tree,
    solve,
    subsets,
    two_grids,
    weighted_graphs,
)

import congest
from congest import protocols


def check_routing(graph, protocol, **options):
    async def send_along_every_edge(node):
        estimate = await protocol(node)
        edges = {**estimate.overlay_edges, **estimate.hop_set_edges}
        start = node.round
        mail = await protocols.route(node, estimate.tree, estimate.tables, [(v, 200 + v) for v in edges])
        return edges, mail, node.round - start, len(estimate.hop_set_edges)

    outputs = congest.run(
        graph, send_along_every_edge, inputs={root_of(graph): True}, engine="direct", **options
    ).outputs
    walked = {}
    for v, (_, mail, _, _) in outputs.items():
        assert sorted(mail.received) == [(u, 200 + v) for u in sorted(graph) if v in outputs[u][0]]
        for origin, target, via in mail.forwarded:
            walked.setdefault((origin, target), []).append(graph[v][via]["weight"])
    for origin, (edges, *_) in outputs.items():
        for target, weight in edges.items():
            assert nx.dijkstra_path_length(graph, origin, target) <= sum(walked[origin, target]) <= weight
    links = sum(map(len, walked.values())) + 1
    assert outputs[root_of(graph)][2] <= 2 * links + 2 * max(1, height_of(graph)) * (math.log2(links) + 3)
    return sum(output[3] for output in outputs.values())


@settings(max_examples=30)
@given(weighted_graphs(max_nodes=20), PROFILES)
def test_section_4_2_7_messages_follow_paths_no_heavier_than_their_edges(graph, profile):
    check_routing(graph, functools.partial(protocols.hkn, profile=profile), model="broadcast")


@pytest.mark.parametrize(
    ("protocol", "model"), [(protocols.hkn, "broadcast"), (protocols.hkn_clique, "clique")]
)
def test_section_4_2_7_hop_set_edges_of_two_passes(protocol, model):
    profile = congest.Profile(
        ball_size=2, reach=20, passes=2, cluster_range=40, growth=3, cluster_precision=1
    )
    graph = congest.load_graph("path:40,W=9")
    assert check_routing(graph, functools.partial(protocol, profile=profile), model=model) > 0


def test_routing_refuses_a_target_without_an_edge():
    async def protocol(node):
        estimate = await protocols.hkn(node)
        await protocols.route(node, estimate.tree, estimate.tables, [(99, None)] if node.input else [])

    with pytest.raises(congest.InputError, match="node 99"):
        congest.run(nx.path_graph(3), protocol, inputs={0: True})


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


METHODS = [
    {},
    {"solver": "hopset"},
    {"solver": "bellman-ford"},
    {"solver": "gather"},
    {"algorithm": "nanongkai"},
    {"algorithm": "bellman-ford"},
    {"model": "clique"},
    {"model": "streaming"},
    {"model": "streaming", "algorithm": "bellman-ford"},
]


@pytest.mark.filterwarnings("ignore:only the source")
@pytest.mark.parametrize("method", METHODS, ids=str)
@settings(max_examples=30)
@given(weighted_graphs(weights=AWKWARD_WEIGHTS), weighted_graphs(), EPSILONS, PROFILES, st.data())
def test_the_guarantee_holds_for_several_sources_in_every_model_with_any_numbers(
    method, first, second, epsilon, profile, data
):
    graph = nx.disjoint_union(first, second)
    sources = data.draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=3))
    result = congest.multi_source(graph, sources, epsilon, profile=profile, engine="direct", **method)
    assert set(result.sources) == set(sources)
    for source in sources:
        oracles.check_paths(graph, source, epsilon, result.distances[source], result.parents[source])
        assert result.path(source, source) == [source]
    assert result.stretch <= 1 + epsilon


@pytest.mark.parametrize(
    "method", [{"algorithm": "nanongkai"}, {"model": "clique"}, {"model": "streaming"}], ids=str
)
@pytest.mark.parametrize("name", ["path:100", "highway:100", "grid:9x9", "topohub:topozoo/Uninett2011", None])
def test_default_numbers_need_no_certification(method, name):
    graph = congest.load_graph(name) if name else two_grids(6, 10**9)
    assert solve(graph, root_of(graph), 0.1, **method).stretch_before_certify <= 1.1


def test_eight_sources_take_under_half_the_rounds_of_eight_runs():
    graph = congest.load_graph("grid:14x14")
    sources = range(0, 196, 25)
    together = congest.multi_source(graph, sources, 0.25, engine="direct")
    assert together.stretch_before_certify <= 1.25
    assert 2 * together.rounds < sum(congest.sssp(graph, s, 0.25, engine="direct").rounds for s in sources)


def test_the_randomised_overlay_depends_on_the_seed_alone():
    graph = congest.load_graph("highway:200")
    first, again, other = (
        solve(graph, 0, 0.25, algorithm="nanongkai", seed=seed, engine=engine)
        for seed, engine in [(1, "direct"), (1, "trio"), (2, "direct")]
    )
    assert (first.phases, first.distances) == (again.phases, again.distances)
    assert first.phases != other.phases
    assert math.sqrt(200) / 4 <= first.overlay.centers <= 4 * math.sqrt(200)


@given(
    weighted_graphs(),
    st.builds(protocols.Scale, st.sampled_from([1, 7]), st.sampled_from([1, 9, 5000])),
    st.data(),
)
def test_random_delays_always_find_exact_distances(graph, scale, data):
    sources = data.draw(subsets(graph, min_size=1))
    lists, rounds = run_on_tree(
        graph,
        lambda node, tree: protocols.detect_with_delays(node, tree, node.id in sources, len(sources), scale),
        bandwidth=data.draw(st.sampled_from([None, 30])),
    )
    expected = oracles.proximity_lists(
        oracles.rounded(graph, scale.unit), sources, scale.max_distance, len(sources)
    )
    assert {
        v: sorted((route.distance, s) for s, route in found.items()) for v, found in lists.items()
    } == expected
    assert rounds <= 4 * (scale.max_distance + len(sources) + 4 * height_of(graph))


def test_a_users_own_solver_and_the_exact_ones_agree():
    async def everyone_learns_everything(node, overlay, is_source, epsilon, profile):
        edges = await protocols.share(node, overlay.tree, [(v, node.id, w) for v, w in overlay.edges.items()])
        known = nx.DiGraph((u, v, {"weight": w}) for u, v, w in edges)
        return protocols.Solution(
            [(0, v, d) for v, d in nx.single_source_dijkstra_path_length(known, 0).items()]
        )

    graph = congest.load_graph("highway:300")
    own, *exact = (
        solve(graph, 0, 0.25, solver=s) for s in (everyone_learns_everything, "gather", "bellman-ford")
    )
    assert own.corrected_by_certify == 0
    assert all(paths.distances == own.distances for paths in exact)
