"""§4.2.7: messages along the edges of the overlay and the hop set."""

import functools
import math

import networkx as nx
import pytest
from hypothesis import given, settings
from networks import (
    PROFILES,
    height_of,
    root_of,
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
