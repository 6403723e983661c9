"""A run on a compact graph is the run on the networkx graph, also with the small nodes of a large one."""

import copy
import json
import pickle
from collections.abc import Mapping

import pytest

import congest
from congest import Crash, Faults, LinkFailure, protocols

FILES = {
    "words": "source,target,weight\n" + "".join(f"n{v * 7 % 11},n{v * 3 % 13},{v}.5\n" for v in range(30)),
    "numbers": "source,target,weight\n" + "".join(f"{v * 7 % 11},{v * 3 % 13},{v**5}\n" for v in range(30)),
}


@pytest.fixture(autouse=True)
def _as_if_large(monkeypatch):
    monkeypatch.setattr("congest.graphs.compact.LARGE", 0)


@pytest.fixture(params=["grid:9x9", "apex:20", "path:2", *FILES])
def name(request, tmp_path, from_all_ranks):
    if request.param not in FILES:
        return request.param
    (tmp_path / "links.csv").write_text(FILES[request.param])
    from_all_ranks([])
    return tmp_path / "links.csv"


async def tell(node):
    node.broadcast(node.id)
    inbox = await node.next_round()
    for neighbor, weight in node.neighbors.items():
        node.send(neighbor, weight)
    return (
        list(inbox),
        list(node.neighbors.items()),
        node.peers,
        await node.wait(node.round + 2),
        node.neighbors,
    )


@pytest.mark.parametrize("options", [{}, {"ids": "shuffled"}, {"model": "clique"}, {"weight": None}])
def test_outputs_and_counts(engine, name, options):
    options = {"measure": ["congestion"], **options}
    expected = congest.run(congest.load_graph(name), tell, engine="direct", **options)
    found = congest.run(congest.load_compact(name), tell, engine=engine, **options)
    assert found == expected
    assert (list(found.outputs), type(found.ids)) == (list(expected.outputs), dict)


@pytest.mark.parametrize("ids", [None, "shuffled"])
def test_inboxes_are_in_order_where_few_of_many_messages_cross_between_ranks(engine, ids):
    async def hear(node):
        node.broadcast(node.id)
        return list((await node.next_round()).items())

    result = congest.run(congest.load_compact("ring:500"), hear, engine=engine, ids=ids)
    sides = {v: sorted(result.ids[(v + step) % 500] for step in (-1, 1)) for v in range(500)}
    assert result.outputs == {v: [(u, u) for u in sides[v]] for v in sides}


def test_logs_of_shortest_paths_and_of_faults(engine, tmp_path, from_all_ranks):
    faults = Faults(crashes={3: Crash(1, [2])}, link_failures=[LinkFailure(10, 11, 0)], max_delay=2)
    ids = {v: 1000**v for v in range(12)}
    calls = [
        lambda graph, **how: congest.sssp(graph, 5, 0.5, **how),
        lambda graph, **how: congest.run(graph, protocols.synchronized(protocols.colour), **how),
        lambda graph, **how: congest.run(graph, tell, ids=ids, faults=faults, trace_level="messages", **how),
    ]
    for index, call in enumerate(calls):
        logs = []
        for load in (congest.load_graph, congest.load_compact):
            path = tmp_path / f"{load.__name__}-{index}"
            result = call(load("grid:3x4"), engine=engine, trace=path)
            from_all_ranks([])
            logs.append((result, list(map(json.loads, path.read_text().splitlines()))))
        assert logs[0] == logs[1]


def test_a_fault_on_a_link_that_is_not_there(engine):
    with pytest.raises(congest.InputError, match="no link"):
        congest.run(
            congest.load_compact("path:9"),
            tell,
            faults=Faults(link_failures=[LinkFailure(8, 0, 0)]),
            engine=engine,
        )


@pytest.mark.parametrize("load", [congest.load_graph, congest.load_compact])
def test_without_gathering_each_output_is_in_one_process(engine, load, from_all_ranks):
    options = {"ids": "shuffled", "faults": Faults(crashes={4: 1})}
    expected = congest.run(load("grid:6x6"), tell, engine="direct", **options)
    own = congest.run(load("grid:6x6"), tell, engine=engine, gather=False, **options)
    assert sorted(from_all_ranks(list(own.ids.items()))) == list(expected.ids.items())
    outputs = from_all_ranks([(label, output[:4]) for label, output in own.outputs.items()])
    assert sorted(outputs) == [(label, output[:4]) for label, output in expected.outputs.items()]
    assert (own.rounds, own.messages, own.bits) == (expected.rounds, expected.messages, expected.bits)


def test_neighbors_do_all_that_a_read_only_dictionary_does():
    async def neighbors(node):
        return node.neighbors

    usual, small = (
        congest.run(load("grid:3x3"), neighbors).outputs[4]
        for load in (congest.load_graph, congest.load_compact)
    )
    assert type(small) is not type(usual)
    uses = [
        *(len, list, dict, repr, str, bool, lambda table: isinstance(table, Mapping)),
        lambda table: (table[3], table[7.0], table.get(4), table.get("a", 0), 5 in table, 4 in table),
        lambda table: (table.keys() & {1, 2}, list(table.values()), [*reversed(table.items())]),
        lambda table: ([*reversed(table)], table.copy(), table | {1: 0}, {1: 0} | table, table | table),
        lambda table: (table == usual, usual == table, table == dict(usual), table != {}),
    ]
    assert [use(small) for use in uses] == [use(usual) for use in uses]
    assert pickle.loads(pickle.dumps(small)) == copy.deepcopy(small) == usual
    with pytest.raises(KeyError, match="4"):
        small[4]
    with pytest.raises(TypeError):
        small[1] = 0


def test_stepping():
    with congest.debug(congest.load_compact("ring:4"), protocols.elect_leader) as run:
        run.step()
        assert run.inboxes[1] == {0: 0, 2: 2}
        assert "await" in run.where(1)
