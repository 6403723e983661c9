"""On the trio engine a message travels through its link's channel, from one node's task to the other's."""

import networkx as nx
import pytest
import trio
from trio.lowlevel import current_task

import congest
from congest.actors import channels


@pytest.fixture
def transports(monkeypatch):
    """The `Channels` of the runs that the test starts."""
    made = []
    build = channels.Channels.__init__

    def remember(self, ids):
        build(self, ids)
        made.append(self)

    monkeypatch.setattr(channels.Channels, "__init__", remember)
    return made


@pytest.fixture
def uses(monkeypatch):
    """Each use of any memory channel: the method, the task and the message."""
    seen = []
    send, receive = trio.MemorySendChannel.send_nowait, trio.MemoryReceiveChannel.receive_nowait

    def spy_send(channel, message):
        seen.append(("send", current_task(), message))
        send(channel, message)

    def spy_receive(channel):
        seen.append(("receive", current_task(), None))
        seen[-1] = ("receive", current_task(), message := receive(channel))
        return message

    monkeypatch.setattr(trio.MemorySendChannel, "send_nowait", spy_send)
    monkeypatch.setattr(trio.MemoryReceiveChannel, "receive_nowait", spy_receive)
    return seen


async def greet(node):
    node.broadcast(node.id)
    return await node.next_round()


async def test_each_node_is_a_trio_task():
    async def protocol(node):
        await node.next_round()
        return current_task()

    tasks = set((await congest.simulate(nx.path_graph(5), protocol)).outputs.values())
    assert len(tasks - {current_task()}) == 5


@pytest.mark.parametrize("faults", [None, congest.Faults(link_failures={(0, 1): 99})])
async def test_the_senders_task_puts_a_message_in_and_the_receivers_takes_it_out(uses, faults):
    async def protocol(node):
        for _ in range(3):
            for neighbor in node.neighbors:
                node.send(neighbor, (node.round, node.id, neighbor))
            await node.next_round()
        return current_task()

    result = await congest.simulate(nx.petersen_graph(), protocol, faults=faults)
    sent = {message: task for method, task, message in uses if method == "send"}
    received = {message: task for method, task, message in uses if method == "receive"}
    assert len(uses) == 2 * len(sent) == 2 * result.messages == 180
    assert sent == {message: result.outputs[message[1]] for message in sent}
    assert received == {message: result.outputs[message[2]] for message in sent}


async def test_each_direction_of_a_link_has_its_own_bounded_channel(transports):
    async def protocol(node):
        await greet(node)
        return {u: link.sender_end for u, link in transports[0].links[node.id].items()}

    graph = nx.cycle_graph(4)
    ends = (await congest.simulate(graph, protocol)).outputs
    assert {v: set(theirs) for v, theirs in ends.items()} == {v: set(graph[v]) for v in graph}
    opened = {id(end): end.statistics() for theirs in ends.values() for end in theirs.values()}
    assert len(opened) == 8
    assert {(each.max_buffer_size, each.current_buffer_used) for each in opened.values()} == {(2, 0)}


@pytest.mark.parametrize("end", ["sender_end", "receiver_end"])
async def test_a_cut_channel_loses_its_messages_and_no_others(transports, end):
    async def protocol(node):
        before = await greet(node)
        await node.next_round()  # So that every node has taken its mail.
        if node.id == 0:
            getattr(transports[0].links[1][0], end).close()
        await node.next_round()
        return before, await greet(node)

    result = await congest.simulate(nx.path_graph(3), protocol)
    assert result.outputs[1] == ({0: 0, 2: 2}, {2: 2})
    assert result.outputs[0] == ({1: 1}, {1: 1})
    assert result.messages == 8


async def test_a_message_that_is_taken_from_its_channel_never_arrives(transports):
    async def protocol(node):
        node.broadcast(node.id)
        stolen = transports[0].links[1][0].receiver_end.receive_nowait() if node.id == 0 else None
        return stolen, await node.next_round()

    outputs = (await congest.simulate(nx.path_graph(3), protocol)).outputs
    assert (outputs[0], outputs[1]) == ((0, {1: 1}), (None, {2: 2}))


async def test_a_sender_that_is_a_round_ahead_does_not_overtake_itself():
    async def protocol(node):
        heard = []
        for _ in range(30):
            node.broadcast(node.round)
            heard.append(set((await node.next_round()).values()))
        return heard

    outputs = (await congest.simulate(nx.complete_graph(6), protocol)).outputs
    assert list(outputs.values()) == 6 * [[{round} for round in range(30)]]


class CountSteps(trio.abc.Instrument):
    def __init__(self):
        self.steps = {}

    def before_task_step(self, task):
        self.steps[task.name] = self.steps.get(task.name, 0) + 1


async def test_a_sleeping_node_is_never_stepped_and_a_hub_polls_no_link(uses):
    async def protocol(node):
        if node.id == 1:
            for _ in range(50):
                node.broadcast(None)
                await node.next_round()
        while await node.wait():
            pass

    trio.lowlevel.add_instrument(counter := CountSteps())
    await congest.simulate(nx.star_graph(200), protocol, until_quiet=True)
    assert {counter.steps[f"node {leaf}"] for leaf in range(2, 201)} == {2}
    assert [method for method, _, _ in uses].count("receive") == 50
