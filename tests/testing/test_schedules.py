"""`check` finds the bad schedule, and shrinks it."""

import functools

import networkx as nx
import pytest

import congest
from congest import Crash, Faults, LinkFailure, protocols
from congest.testing import CheckFailure, check


async def depth(node):
    """Right only if the first message to arrive has come the shortest way."""
    hops = 0 if node.input else min((await node.wait()).values()) + 1
    node.broadcast(hops)
    return hops


def root(graph):
    return {min(graph): True}


def is_depth(graph, result):
    return result.outputs == nx.single_source_shortest_path_length(graph, min(graph))


def agreement(graph, result):
    return len(set(result.outputs.values())) <= 1


def failure_of(protocol, verify, **options):
    """Return the failure, once its code has been seen to fail in the same way."""
    with pytest.raises(CheckFailure) as caught:
        check(protocol, verify, **options)
    kind = type(caught.value.__cause__) if caught.value.__cause__ else AssertionError
    with pytest.raises(kind):
        exec(caught.value.code, {**globals(), getattr(protocol, "__name__", "protocol"): protocol})
    return caught.value


@pytest.mark.parametrize("search", [{"max_delay": 5}, {"faults": Faults(max_delay=5)}])
def test_a_race_shrinks_to_a_triangle_and_one_delay(search):
    failure = failure_of(depth, is_depth, inputs=root, **search)
    assert nx.is_isomorphic(failure.graph, nx.cycle_graph(3))
    assert failure.faults in (Faults(delays={(0, 1, 0): 3}), Faults(delays={(0, 2, 0): 3}))
    assert repr(failure.faults) in failure.reason


def test_a_lost_message_shrinks_to_one_link():
    failure = failure_of(depth, is_depth, inputs=root, losses=3, max_delay=2)
    assert list(failure.graph.edges) == [(0, 1)]
    assert failure.faults == Faults(link_failures=[LinkFailure(0, 1, 0, one_way=True, until=1)])


def test_the_network_shrinks_along_with_its_faults():
    async def shy(node):
        return await (depth(node) if node.n > 4 else protocols.synchronized(depth)(node))

    failure = failure_of(shy, is_depth, inputs=root, losses=1, schedules=200)
    assert (len(failure.graph), len(failure.faults.link_failures)) == (5, 1)


def test_it_finds_the_chain_of_crashes_that_flood_set_needs_its_last_round_for():
    options = {"graphs": [nx.complete_graph(n) for n in (5, 4, 3)], "crashes": 2}
    failure = failure_of(functools.partial(protocols.flood_set, f=1), agreement, **options)
    (first, early), (second, late) = failure.faults.crashes.items()
    assert (len(failure.graph), first, early) == (4, 0, Crash(1, [second]))
    assert (late.round, len(late.reaches)) == (2, 1)
    check(functools.partial(protocols.flood_set, f=2), agreement, **options, schedules=600)


def test_a_synchronized_protocol_passes_and_is_named_in_code_when_it_fails():
    options = {"inputs": root, "graphs": [nx.cycle_graph(3)], "schedules": 40}
    check(protocols.synchronized(depth, "beta"), is_depth, max_delay=4, losses=3, **options)
    failure = failure_of(protocols.synchronized(depth, "beta"), is_depth, crashes=1, **options)
    assert "congest.protocols.synchronized(depth, 'beta')" in failure.code


def test_the_users_own_faults_stay_and_ring_sides_follow_the_ids():
    async def mute(node):
        pass

    rings = [nx.cycle_graph(n) for n in (3, 6)]
    options = {"graphs": rings, "inputs": congest.ring_sides, "schedules": 60}
    check(protocols.hirschberg_sinclair, agreement, max_delay=4, **options)
    assert (
        "Sides(left=2, right=1)" in failure_of(protocols.chang_roberts, agreement, losses=1, **options).code
    )

    with pytest.raises(CheckFailure) as caught:
        check(protocols.elect_leader, agreement, graphs=rings, losses=2, faults=Faults(byzantine={2: mute}))
    assert caught.value.faults == Faults(byzantine={2: mute})
    assert "faults=Faults(byzantine={2: mute})" in caught.value.code


@pytest.mark.parametrize("option", [{"max_delay": 0}, {"losses": 0.1}, {"crashes": {0: 1}}, {"schedules": 0}])
def test_bad_limits_are_refused(option):
    with pytest.raises(congest.InputError, match=f"{next(iter(option))} must be an integer of at least"):
        check(depth, **option)
