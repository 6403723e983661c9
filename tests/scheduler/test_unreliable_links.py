"""Delays, links that come back, crashes in mid-broadcast, Byzantine nodes and adversaries."""

import collections
import itertools

import networkx as nx
import pytest
from hypothesis import given, settings
from networks import root_of, weighted_graphs

import congest
from congest import Crash, Fate, Faults, LinkFailure, protocols


async def ticker(node):
    """Send the round's number in each of the first four. Return what came: arrival, sender and message."""
    heard = []
    while True:
        if is_sending := node.round < (node.input or 4):
            node.broadcast(node.round)
        inbox = await node.wait(node.round + 1 if is_sending else None)
        if not (inbox or is_sending):
            return heard
        heard += [(node.round, sender, message) for sender, message in inbox.items()]


def tick(graph, faults, engine="direct", **options):
    return congest.run(graph, ticker, faults=faults, until_quiet=True, engine=engine, **options)


def test_a_delayed_link_keeps_its_order_and_its_bound(engine):
    result = tick(nx.path_graph(2), Faults(max_delay=5), engine, inputs={0: 200, 1: 200})
    delays = []
    for heard in result.outputs.values():
        assert [sent for _, _, sent in heard] == list(range(200))
        assert len({arrival for arrival, _, _ in heard}) == 200
        delays += [arrival - sent for arrival, _, sent in heard]
    assert 1 <= min(delays) <= max(delays) == 5
    assert result.faults.delayed_messages == sum(delay > 1 for delay in delays)
    assert (result.messages, result.faults.lost_messages) == (400, 0)
    assert result.rounds == max(heard[-1][0] for heard in result.outputs.values())


def test_delays_are_uniform_seeded_and_leave_the_losses_alone():
    def arrivals(seed, **faults):
        result = tick(nx.complete_graph(30), Faults(**faults), seed=seed, inputs=dict.fromkeys(range(30), 1))
        return {(u, v): arrival for v, heard in result.outputs.items() for arrival, u, _ in heard}

    counts = collections.Counter(arrivals(1, max_delay=3).values())
    assert sorted(counts) == [1, 2, 3]
    assert all(240 < count < 340 for count in counts.values())
    assert arrivals(1, max_delay=3) == arrivals(1, max_delay=3) != arrivals(2, max_delay=3)
    assert arrivals(1, max_delay=3, loss=0.5).keys() == arrivals(1, loss=0.5).keys()


def test_one_long_delay_holds_up_its_link_and_puts_off_quiet(engine):
    result = tick(nx.path_graph("ab"), Faults(delays={("a", "b", 1): 10**9}), engine)
    assert [arrival for arrival, _, _ in result.outputs["b"]] == [1, 10**9 + 1, 10**9 + 2, 10**9 + 3]
    assert [arrival for arrival, _, _ in result.outputs["a"]] == [1, 2, 3, 4]


def test_a_link_comes_back_and_can_fail_again(engine):
    failures = [LinkFailure(0, 1, 1, until=3), LinkFailure(1, 0, 4, one_way=True, until=5)]
    result = tick(nx.path_graph(2), Faults(link_failures=failures), engine, inputs={0: 6, 1: 6})
    assert {v: [sent for _, _, sent in heard] for v, heard in result.outputs.items()} == {
        0: [0, 3, 5],
        1: [0, 3, 4, 5],
    }


def test_a_crash_in_the_middle_of_a_broadcast_reaches_only_some(engine):
    result = tick(nx.star_graph("habc"), Faults(crashes={"h": Crash(2, reaches=["b"])}), engine)
    assert {v: len(heard) for v, heard in result.outputs.items()} == {"a": 1, "b": 2, "c": 1}
    assert (result.faults.crashed, result.faults.lost_messages) == ({"h": 2}, 2)


def test_a_node_that_crashes_in_its_last_broadcast_has_no_output(engine):
    async def announce(node):
        node.broadcast(node.id)
        return node.id

    faults = Faults(crashes={0: Crash(1, [1]), 1: Crash(2)})
    result = congest.run(nx.star_graph(2), announce, faults=faults, engine=engine)
    assert (result.outputs, result.faults.crashed) == ({1: 1, 2: 2}, {0: 1})


def test_a_byzantine_node_runs_its_own_protocol_and_the_run_does_not_wait_for_it(engine):
    async def two_faced(node):
        while True:
            for peer in node.peers:
                node.send(peer, (node.input, peer))
            await node.next_round()

    async def listen(node):
        return await node.next_round()

    faults = Faults(byzantine={1: two_faced})
    result = congest.run(nx.path_graph(3), listen, inputs={1: 7}, faults=faults, engine=engine)
    assert result.outputs == {0: {1: (7, 0)}, 2: {1: (7, 2)}}
    assert (result.rounds, result.messages, result.faults.byzantine) == (1, 2, (1,))


def test_a_byzantine_node_obeys_the_model_but_not_lockstep(engine):
    async def shout(node):
        node.broadcast(1 << 999)

    async def dawdle(node):
        await node.next_round()
        return await protocols.elect_leader(node, 1)

    with pytest.raises(congest.ModelViolation, match="node 1: the message"):
        tick(nx.path_graph(3), Faults(byzantine={1: shout}), engine)
    faults = Faults(byzantine={0: dawdle})
    result = congest.run(nx.path_graph(4), protocols.elect_leader, faults=faults, engine=engine)
    assert result.outputs == {0: 0, 1: 0, 2: 0, 3: 1}


def test_an_adversary_delivers_delays_drops_and_replaces(engine):
    fates = [Fate.DELIVER, Fate.DROP, Fate.replace("x"), Fate.delay(3), None, Fate.replace(None, delay=9)]

    def adversary(round, sender, receiver, message):
        return fates[message] if (sender, receiver) == ("a", "b") else None

    result = tick(nx.path_graph("ab"), Faults(adversary=adversary), engine, inputs={"a": 6})
    assert result.outputs["b"] == [(1, 0, 0), (3, 0, "x"), (6, 0, 3), (7, 0, 4), (14, 0, None)]
    report = result.faults
    assert (report.lost_messages, report.delayed_messages, report.replaced_messages) == (1, 3, 2)


def test_an_adversary_sees_every_message_in_one_order(engine):
    graph, seen = nx.complete_graph(26), []
    tick(graph, Faults(adversary=lambda *view: seen.append(view), loss=0.5), engine)
    assert seen == [(round, u, v, round) for round in range(4) for u, v in itertools.permutations(graph, 2)]


async def awaited_adversary(*_):
    pass


@pytest.mark.parametrize(
    ("adversary", "kind", "error"),
    [
        (
            lambda *_: Fate.replace(1 << 200),
            congest.ModelViolation,
            "from node 0 to node 1: .* takes 201 bits",
        ),
        (lambda *_: Fate.replace([1]), congest.ModelViolation, "is no message: .* list is mutable"),
        (lambda *_: "drop", congest.InputError, "answered 'drop'. .* Fate.DROP"),
        (awaited_adversary, congest.InputError, "must be a plain function"),
        (lambda *_: Fate.delay(0), congest.InputError, "a delay must be an integer of at least 1, not 0"),
        (lambda message: None, TypeError, r"Raised by adversary\(round, sender, receiver, message\)"),
    ],
)
def test_an_adversarys_mistakes_are_explained(engine, adversary, kind, error):
    with pytest.raises(kind, match=error):
        tick(nx.path_graph(2), Faults(adversary=adversary), engine)


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        (lambda: {"max_delay": 0}, "max_delay must be an integer of at least 1, not 0"),
        (lambda: {"max_delay": 1.5}, "max_delay must be"),
        (lambda: {"delays": {(0, 1): 2}}, "delays must be"),
        (lambda: {"delays": {(0, 2, 0): 2}}, "no link between 0 and 2"),
        (lambda: {"delays": {(0, 1, 0): 0}}, "a delay must be"),
        (lambda: {"link_failures": [LinkFailure(0, 1, 5, until=5)]}, "until must be .* at least 6"),
        (lambda: {"crashes": {0: Crash(0)}}, "at least 1, not 0"),
        (lambda: {"crashes": {0: Crash(1, [9])}}, "9, which is not a node"),
        (lambda: {"crashes": {0: Crash(1, [2])}}, "no link between 0 and 2"),
        (lambda: {"crashes": {0: Crash(1, 1)}}, "reaches must be a list"),
        (lambda: {"byzantine": {9: ticker}}, "9, which is not a node"),
        (lambda: {"byzantine": [0]}, "byzantine must be a map"),
        (lambda: {"byzantine": {0: lambda node: 1}}, "is a plain function"),
        (lambda: {"adversary": Fate.DROP}, "the adversary must be a function"),
    ],
)
def test_bad_settings_name_their_cause(settings, error):
    with pytest.raises(congest.InputError, match=error):
        tick(nx.path_graph(3), Faults(**settings()))


@settings(max_examples=20)
@given(weighted_graphs())
def test_bellman_ford_stays_exact_under_delays(graph):
    paths = congest.sssp(graph, algorithm="bellman-ford", faults=Faults(max_delay=5), engine="direct")
    assert paths.guaranteed
    assert paths.distances == nx.single_source_dijkstra_path_length(graph, root_of(graph))


def test_shortest_paths_claim_nothing_after_a_delay_or_a_lie():
    async def liar(node):
        await node.wait(3)
        node.broadcast(0)
        return "anything"

    with pytest.raises(congest.SimulationError, match=r"was delayed.*synchronizer"):
        congest.sssp(nx.path_graph(4), faults=Faults(max_delay=2))
    for faults in (Faults(byzantine={3: liar}), Faults(adversary=lambda *_: Fate.replace(0))):
        assert not congest.sssp(nx.path_graph(4), algorithm="bellman-ford", faults=faults).guaranteed
    faults = Faults(adversary=lambda round, u, v, message: Fate.replace(-9) if (u, v) == (2, 1) else None)
    with pytest.raises(nx.NetworkXNoPath, match="circle"):
        congest.sssp(nx.path_graph(3), algorithm="bellman-ford", faults=faults).path(2)


def test_lingering_nodes_answer_until_all_linger(engine):
    async def protocol(node):
        if node.id == 0:
            await node.wait()  # Quiet comes to this node alone.
            node.broadcast("anyone?")
        asked = 0
        while await node.linger():
            asked += 1
        return asked

    result = congest.run(nx.path_graph(3), protocol, until_quiet=True, engine=engine)
    assert (result.outputs, result.rounds) == ({0: 0, 1: 1, 2: 0}, 1)
    with pytest.raises(congest.Deadlock, match=r"wait for one: node 0\."):
        congest.run(nx.path_graph(3), protocol, engine=engine)
