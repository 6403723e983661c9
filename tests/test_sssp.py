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
from hypothesis import strategies as st
from networks import root_of, run_in_step, two_grids, weighted_graphs

import congest
from congest import protocols

EPSILONS = st.sampled_from([1, 0.25, 0.1, 1 / 3, 1e-6])
AWKWARD_WEIGHTS = st.one_of(
    st.just(0),
    st.integers(0, 10**12),
    st.floats(1e-5, 1e5),
    st.decimals("0", "50", places=2),
    st.fractions(0, 9, max_denominator=7),
)
PROFILES = st.builds(
    congest.Profile,
    ball_share=st.sampled_from([Fraction(1, 9), Fraction(1, 2), Fraction(3)]),
    radius_factor=st.integers(1, 2),
    reach_factor=st.sampled_from([1, 6]),
    two_priorities_up_to=st.sampled_from([0, 256]),
    passes=st.integers(0, 2),
    rounding_share=st.sampled_from([Fraction(1, 6), Fraction(5)]),
    growth=st.sampled_from([2, 16]),
    hops_per_priority=st.sampled_from([1, 4]),
)


def solve(graph, source, epsilon, **options):
    paths = congest.sssp(graph, source, epsilon, **{"engine": "direct", **options})
    oracles.check_paths(graph, source, epsilon, paths.distances, paths.parents)
    assert paths.max_message_bits <= paths.bandwidth
    return paths


@given(weighted_graphs(max_nodes=40), EPSILONS, PROFILES)
def test_theorem_4_6_holds_for_any_numbers(graph, epsilon, profile):
    solve(graph, root_of(graph), epsilon, profile=profile)


@given(weighted_graphs(max_nodes=40), EPSILONS, PROFILES)
def test_equation_1_holds_before_certification_too(graph, epsilon, profile):
    source = root_of(graph)
    protocol = functools.partial(protocols.hkn, epsilon=epsilon, profile=profile)
    outputs, _, _ = run_in_step(graph, protocol, inputs={source: True})
    drafts = {v: output.uncertified[source] for v, output in outputs.items() if output.uncertified}
    assert drafts[source] == (0, None)
    for v, (distance, parent) in drafts.items():
        assert v == source or drafts[parent].distance + graph[v][parent]["weight"] <= distance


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
    careless = congest.Profile(rounding_share=Fraction(40), reach_factor=1)
    paths = solve(graph, 0, 0.1, profile=careless)
    protocol = functools.partial(protocols.hkn, epsilon=0.1, profile=careless)
    result = congest.run(graph, protocol, inputs={0: True}, model="broadcast", engine="direct")
    truth = nx.single_source_dijkstra_path_length(graph, 0)
    drafts = {v: output.uncertified[0].distance for v, output in result.outputs.items()}
    assert paths.stretch_before_certify == max(drafts[v] / truth[v] for v in graph if v) > 1.1
    assert paths.stretch == max(paths.distances[v] / truth[v] for v in graph if v)
    assert paths.corrected_by_certify == sum(paths.distances[v] < drafts[v] for v in graph) > 0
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
    graph = nx.Graph([("a", (1, 2), {"weight": 0}), ((1, 2), 7.5, {"weight": 2.5}), (frozenset(), b"x")])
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
    graph = nx.Graph([("a", "b"), ("c", "d", {"weight": weight})])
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


def check_pipeline(graph, source):
    paths = solve(graph, source, 0.25)
    assert paths.stretch_before_certify <= 1.25
    assert math.sqrt(len(graph)) / 4 <= paths.overlay.centers <= 4 * math.sqrt(len(graph))
    return paths


def test_the_pipeline_does_the_work_on_the_roads_of_rome(public_graphs):
    check_pipeline(congest.read_graph(public_graphs / "dimacs" / "rome99.gr"), 1)


def test_the_pipeline_does_the_work_on_a_grid():
    check_pipeline(congest.load_graph("grid:64x64"), 0)


def test_the_hop_set_shortens_the_highway():
    overlay = check_pipeline(congest.load_graph("highway:4096"), 0).overlay
    assert overlay.hop_set_edges > 0
    assert overlay.hops_after < overlay.hops_before


@pytest.mark.parametrize("heavy", [10**4, 10**10])
def test_the_pipeline_crosses_one_very_heavy_link(heavy):
    assert solve(two_grids(16, heavy), 0, 0.25).stretch_before_certify <= 1.25
