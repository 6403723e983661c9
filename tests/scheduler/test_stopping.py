"""`stop_when`."""

import networkx as nx
import pytest

import congest
from congest.protocols import synchronized


async def gossip(node):
    largest = node.id
    while True:
        node.broadcast(largest)
        largest = max([largest, *(await node.next_round()).values()])


def all_know(run):
    return all(run.locals(label)["largest"] == 29 for label in run.running)


def test_it_ends_a_protocol_that_never_returns(engine, tmp_path):
    graph = nx.path_graph(30)
    result = congest.run(graph, gossip, stop_when=all_know, engine=engine, trace=tmp_path / "log")
    assert (result.rounds, result.messages, result.outputs) == (29, 29 * 2 * graph.size(), {})
    assert result.stopped == {label: {"largest": 29} for label in graph}
    *_, end = congest.read_trace(tmp_path / "log")
    assert (end.status, end.rounds) == ("stopped", 29)


def test_it_sees_the_whole_run_and_keeps_only_the_outputs_from_before(engine):
    async def protocol(node):
        try:
            await node.wait(10 * node.id)
        except BaseException:
            return "stopped"
        return node.id

    seen = []

    def stop(run):
        seen.append((run.round, run.outputs, run.running, run.locals("a")))
        return "b" in run.outputs

    result = congest.run(nx.path_graph("abc"), protocol, stop_when=stop, engine=engine)
    assert seen == [(0, {"a": 0}, ["b", "c"], {}), (10, {"a": 0, "b": 1}, ["c"], {})]
    assert (result.outputs, list(result.stopped)) == ({"a": 0, "b": 1}, ["c"])


def test_a_run_that_ends_by_itself_is_not_stopped(engine):
    graph, elect = nx.path_graph(4), congest.protocols.elect_leader
    result = congest.run(graph, elect, stop_when=lambda run: len(run.outputs) == 4, engine=engine)
    assert result.stopped is None
    assert result == congest.run(graph, elect)


def test_it_looks_through_a_synchronizer_and_works_step_by_step():
    options = {"faults": congest.Faults(max_delay=4), "stop_when": lambda run: run.locals(0)["largest"] == 3}
    with congest.debug(nx.path_graph(4), synchronized(gossip), **options) as run:
        assert list(run)[-1] == run.result.rounds > 3
    assert run.result.stopped[0] == {"largest": 3}


def test_its_mistakes_are_explained():
    with pytest.raises(congest.InputError, match="stop_when must be a plain function"):
        congest.run(nx.path_graph(2), gossip, stop_when=5)
    with pytest.raises(congest.InputError, match="9 is not a node"):
        congest.run(nx.path_graph(2), gossip, stop_when=lambda run: run.locals(9))
    with pytest.raises(TypeError, match=r"Raised by stop_when\(snapshot\) in round 0"):
        congest.run(nx.path_graph(2), gossip, stop_when=lambda: True)
