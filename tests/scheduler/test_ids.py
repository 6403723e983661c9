"""From labels to IDs."""

import operator
import random

import networkx as nx
import oracles
import pytest

import congest
from congest import protocols

RING = nx.cycle_graph([100, 7, 52])


async def own_id(node):
    return node.id


@pytest.mark.parametrize(
    ("labels", "ids"), [([3, 12, 0], [3, 12, 0]), (["b", (1, 2), frozenset()], [0, 1, 2]), ([9, "a"], [0, 1])]
)
def test_small_integers_are_kept_and_names_are_numbered_without_a_warning(labels, ids):
    result = congest.run(nx.path_graph(labels), own_id)
    assert result.ids == result.outputs == dict(zip(labels, ids, strict=True))


@pytest.mark.parametrize(
    ("labels", "said"),
    [([3, 13, 0], '3 has the ID 0.*ids="labels"'), ([-1, 1], "-1 has the ID 0.*ids={label: id}")],
)
def test_other_integers_are_renumbered_with_a_warning_at_the_callers_line(labels, said):
    with pytest.warns(UserWarning, match=f"renumbered: {said}") as caught:
        result = congest.run(nx.path_graph(labels), own_id)
    assert result.ids == result.outputs == {label: rank for rank, label in enumerate(labels)}
    assert [warning.filename for warning in caught] == [__file__]


async def test_simulate_warns_too():
    with pytest.warns(UserWarning, match="renumbered: 100 has the ID 0"):
        await congest.simulate(RING, own_id)


@pytest.mark.parametrize("ids", ["labels", {100: 100, 7: 7, 52: 52}])
def test_a_ring_elects_its_lowest_label(engine, ids):
    result = congest.run(RING, protocols.elect_leader, ids=ids, engine=engine)
    assert result.outputs == {100: 7, 7: 7, 52: 7}
    assert result.ids == {100: 100, 7: 7, 52: 52}


def test_a_node_sees_the_given_ids_in_ascending_order(engine):
    async def protocol(node):
        node.broadcast(None)
        return node.id, list(node.neighbors), list(await node.next_round())

    ids = {"a": 2**70, "b": 5, "c": 0, "not in the graph": 5}
    outputs = congest.run(nx.path_graph("abc"), protocol, ids=ids, engine=engine).outputs
    assert outputs == {"a": (2**70, [5], [5]), "b": (5, [0, 2**70], [0, 2**70]), "c": (0, [5], [5])}


def test_shuffled_ids_are_a_seeded_permutation():
    first, again, other = (
        congest.run(nx.path_graph(30), own_id, ids="shuffled", seed=s).ids for s in (1, 1, 2)
    )
    assert first == again != other
    assert sorted(first.values()) == list(range(30)) != list(first.values())


@pytest.mark.parametrize(
    ("ids", "cause"),
    [
        ({"a": 1, "b": 2}, "no ID for the node 'c'"),
        ({"a": 1, "b": 2, "c": 1}, "both 'a' and 'c' the ID 1"),
        ({"a": 1, "b": -2, "c": 3}, "gives 'b' the ID -2"),
        ({"a": 1, "b": 2.5, "c": 3}, "gives 'b' the ID 2.5"),
        ({"a": 1, "b": 2**15000, "c": 3}, "gives 'b' an ID of over 14,000 bits"),
        ("labels", "gives 'a' the ID 'a'"),
        ([1, 2, 3], "or a map from label to ID"),
    ],
)
def test_bad_ids_are_refused_by_name(ids, cause):
    with pytest.raises(congest.InputError, match=cause):
        congest.run(nx.path_graph("abc"), own_id, ids=ids)


def long_ids(graph, bits):
    coins = random.Random(bits)
    return {label: coins.getrandbits(bits) | 1 << bits - 1 for label in graph}


def test_the_default_bandwidth_has_room_for_four_ids_and_a_float():
    async def protocol(node):
        node.broadcast((0.5, *4 * [node.id]))
        return node.id_bits

    graph = nx.path_graph(8)
    usual, long = (
        congest.run(graph, protocol, bandwidth=99),
        congest.run(graph, protocol, ids=long_ids(graph, 160)),
    )
    assert (usual.outputs[0], long.outputs[0]) == (6, 160)
    assert long.max_message_bits == 64 + 4 * 160 <= long.bandwidth
    assert congest.run(graph, own_id, ids="labels").bandwidth == congest.run(graph, own_id).bandwidth


@pytest.mark.parametrize("bits", [20, 160])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"profile": "fewest-rounds"},
        {"solver": "bellman-ford"},
        {"model": "clique"},
        {"algorithm": "nanongkai"},
        {"algorithm": "bellman-ford"},
    ],
    ids=str,
)
def test_shortest_paths_follow_the_length_of_the_ids(options, bits):
    graph = congest.load_graph("grid:5x5")
    paths = congest.sssp(graph, 3, 0.25, ids=long_ids(graph, bits), engine="direct", **options)
    oracles.check_paths(graph, 3, 0.25, paths.distances, paths.parents)


def test_the_classics_follow_the_length_of_the_ids():
    async def protocol(node):
        tree = await protocols.build_bfs_tree(node)
        return (
            await protocols.aggregate(node, tree, 1, operator.add),
            await protocols.elect_leader(node),
            await protocols.minimum_spanning_tree(node),
            await protocols.all_pairs_hops(node),
            await protocols.together(node, protocols.colour, protocols.maximal_independent_set),
        )

    graph = congest.load_graph("grid:4x4")
    ids = long_ids(graph, 160)
    by_id = nx.relabel_nodes(graph, ids)
    result = congest.run(graph, protocol, ids=ids, inputs={0: True}, engine="direct")
    sizes, leaders, links, hops, choices = (
        dict(zip(ids.values(), column, strict=True)) for column in zip(*result.outputs.values(), strict=True)
    )
    assert (set(sizes.values()), set(leaders.values())) == ({16}, {min(by_id)})
    forest = by_id.edge_subgraph((u, v) for u in links for v in links[u])
    assert nx.is_tree(forest)
    assert forest.size("weight") == nx.minimum_spanning_tree(graph).size("weight")
    assert hops == dict(nx.all_pairs_shortest_path_length(by_id))
    assert all(choices[u][0] != choices[v][0] for u, v in by_id.edges)
    assert nx.is_dominating_set(by_id, {v for v in by_id if choices[v][1]})
