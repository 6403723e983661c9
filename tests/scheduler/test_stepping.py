import subprocess
import sys

import networkx as nx
import pytest

import congest


async def count(node):
    heard = 0
    while node.round < 10:
        if node.round < 2:
            node.broadcast(node.id)
        heard += len(await node.wait(until=10))
    if node.input:
        raise KeyError(heard)
    return heard


def test_stepping_shows_inboxes_and_locals_and_ends_as_a_run_does():
    graph = nx.path_graph("abc")
    run = congest.debug(graph, count)
    assert (run.round, run.locals("b")["heard"], run.inboxes) == (0, 0, {})
    assert run.step()
    assert (run.round, run.locals("b")["heard"], run.inboxes["b"]) == (1, 2, {0: 0, 2: 2})
    assert run.where("a").endswith("`heard += len(await node.wait(until=10))`")
    assert (run.running, run.outputs, run.result) == (["a", "b", "c"], {}, None)
    assert list(run) == [2, 10]
    assert run.result == congest.run(graph, count)
    assert (run.step(), run.locals("b"), run.outputs["b"]) == (False, {}, 4)


def test_an_error_comes_out_of_the_step_that_raised_it():
    run = congest.debug(nx.path_graph(2), count, inputs={1: True})
    assert [run.step(), run.step()] == [True, True]
    with pytest.raises(KeyError):
        run.step()


def test_the_nodes_can_be_inspected_after_a_deadlock():
    async def protocol(node):
        secret = 7 * node.id
        return await node.wait(), secret

    run = congest.debug(nx.path_graph(2), protocol)
    with pytest.raises(congest.Deadlock):
        run.step()
    assert run.locals(1)["secret"] == 7
    assert "await node.wait()" in run.where(1)


def test_leaving_early_closes_the_log(tmp_path):
    with congest.debug(nx.path_graph(2), count, trace=tmp_path / "log") as run:
        run.step()
    assert list(congest.read_trace(tmp_path / "log"))[-1].status == "interrupted"


SCRIPT = """
import sys, congest, networkx

async def protocol(node):
    node.broadcast(40 + node.id)
    inbox = await node.next_round()
    if node.id == 0:
        breakpoint()
    return inbox

print(congest.run(networkx.path_graph(2), protocol, engine=sys.argv[1]).rounds, "round")
"""


def test_a_breakpoint_stops_inside_a_node(engine):
    command = [sys.executable, "-c", SCRIPT, engine]
    printed = subprocess.check_output(command, input="p inbox[1] + 1, node\ncontinue\n", text=True)
    assert "(42, <round 1, node 0>)" in printed
    assert printed.endswith("1 round\n")
