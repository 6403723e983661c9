"""Each common mistake gets a message that starts with the user's own line."""

import asyncio
import re

import networkx as nx
import pytest
import trio

import congest
from congest import protocols


def message_of(protocol, error, engine, **options):
    """Return the line that the message starts with, and the rest."""
    with pytest.raises(error) as caught:
        congest.run(nx.path_graph(3), protocol, engine=engine, **options)
    return re.fullmatch(rf"{re.escape(__file__)}:\d+: `(.*?)`: (.*)", str(caught.value), re.DOTALL).groups()


def plain(node):
    return node.id


def generator(node):
    yield node.next_round()


async def async_generator(node):
    yield


def plain_and_endless(node):
    while True:
        node.next_round()


async def dropped(node):
    node.next_round()
    return 1


async def dropped_in_a_loop(node):
    while True:
        node.broadcast(1)
        node.next_round()


async def calls_one_that_drops(node):
    await node.next_round()
    await dropped(node)
    await node.next_round()


async def iterated(node):
    for _ in node.next_round():
        pass


class Callable:
    async def __call__(self, node):
        self.step(node)
        await node.wait()

    def step(self, node):
        node.next_round()


async def used(node):
    inbox = node.wait(until=5)
    return inbox.items()


async def used_protocol(node):
    running = protocols.elect_leader(node)
    running.close()
    return running + 1


async def returned_protocol(node):
    return protocols.elect_leader(node)


async def dropped_protocol(node):
    protocols.sleep_until(node, 5)


async def awaits_a_faulty_helper(node):
    await dropped_protocol(node)


async def sleeps(node):
    await asyncio.sleep(1)


async def yields_to_asyncio(node):
    await asyncio.sleep(0)


@pytest.mark.parametrize(
    ("protocol", "line", "advice"),
    [
        (plain, "def plain(node):", "plain function. Define it with `async def`"),
        (generator, "def generator(node):", "in place of `yield`"),
        (async_generator, "async def async_generator(node):", "in place of `yield`"),
        (plain_and_endless, "node.next_round()", "define plain_and_endless with `async def`"),
        (dropped, "node.next_round()", "`await` is missing"),
        (dropped_in_a_loop, "node.next_round()", "`await` is missing"),
        (calls_one_that_drops, "node.next_round()", "`await` is missing"),
        (iterated, "for _ in node.next_round():", "`await` is missing"),
        (Callable(), "node.next_round()", "define step with `async def`"),
        (used, "inbox = node.wait(until=5)", "`await` is missing"),
        (used_protocol, "return running + 1", "without `await`"),
        (returned_protocol, "async def returned_protocol(node):", "returned elect_leader(…)"),
        (awaits_a_faulty_helper, "protocols.sleep_until(node, 5)", "sleep_until never runs"),
        (sleeps, "await asyncio.sleep(1)", "cannot await asyncio"),
        (yields_to_asyncio, "await asyncio.sleep(0)", "cannot await asyncio"),
    ],
)
def test_a_protocol_that_cannot_run(engine, protocol, line, advice):
    found, rest = message_of(protocol, congest.ProtocolError, engine)
    assert found == line
    assert advice in rest


def test_a_dropped_wait_is_caught_where_there_is_no_source(engine):
    exec("async def typed(node):\n    while True:\n        node.wait()", scope := {})
    with pytest.raises(congest.ProtocolError, match="<string>:3: `await` is missing"):
        congest.run(nx.path_graph(3), scope["typed"], engine=engine)


async def stuck(node):
    if node.id == 0:
        with node.phase("listen"):
            return await node.wait()
    with node.phase("tree"):
        return await protocols.build_bfs_tree(node, is_root=False)


def test_a_deadlock_says_who_waits_in_which_phase_at_which_line(engine):
    line, rest = message_of(stuck, congest.Deadlock, engine)
    assert line == "return await protocols.build_bfs_tree(node, is_root=False)"
    assert 'node 1 in phase "tree", node 2 in phase "tree".' in rest
    assert '`return await node.wait()`: also node 0 in phase "listen".' in rest


def test_the_round_limit_says_who_is_still_running(engine):
    async def protocol(node):
        while node.id == 2:
            await node.next_round()

    line, rest = message_of(protocol, congest.RoundLimitExceeded, engine, max_rounds=7)
    assert line == "await node.next_round()"
    assert "max_rounds=7. Still running: node 2." in rest


def test_an_input_for_a_node_that_does_not_exist(engine):
    line, rest = message_of(stuck, congest.InputError, engine, inputs={"1": True})
    assert line.startswith("congest.run(")
    assert rest == "inputs has '1', which is not a node that runs. Nearest: 1, 0, 2"


async def wait_in_children(node):
    async def listen():
        await node.wait()

    async with trio.open_nursery() as nursery:
        nursery.start_soon(listen)
        nursery.start_soon(listen)


async def start_protocols(node):
    async with trio.open_nursery() as nursery:
        nursery.start_soon(congest.protocols.elect_leader, node)
        nursery.start_soon(congest.protocols.colour, node)


async def start_wait_itself(node):
    async with trio.open_nursery() as nursery:
        nursery.start_soon(node.wait)


async def wait_beside_a_child(node):
    async with trio.open_nursery() as nursery:
        nursery.start_soon(congest.protocols.elect_leader, node)
        await node.wait()


async def count_rounds_beside_a_child(node):
    async with trio.open_nursery() as nursery:
        nursery.start_soon(congest.protocols.elect_leader, node)
        while True:
            await node.next_round()


@pytest.mark.parametrize(
    "protocol",
    [wait_in_children, start_protocols, start_wait_itself, wait_beside_a_child, count_rounds_beside_a_child],
)
@pytest.mark.parametrize("under_trio", [False, True])
def test_a_wait_in_a_child_task_points_to_together(engine, protocol, under_trio):
    def run():
        if under_trio:
            trio.run(lambda: congest.simulate(nx.path_graph(2), protocol, engine=engine))
        else:
            congest.run(nx.path_graph(2), protocol, engine=engine)

    for _ in range(20):  # trio shuffles its tasks.
        with pytest.raises((congest.ProtocolError, congest.SimulationError), match=r"protocols\.together"):
            run()
