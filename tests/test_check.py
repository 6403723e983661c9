"""`check` finds planted bugs, and shrinks them."""

import random

import networkx as nx
import pytest

import congest
from congest.testing import CheckFailure, check


def failure_of(*arguments, **options):
    with pytest.raises(CheckFailure) as caught:
        check(*arguments, **options)
    return caught.value


async def largest_id(node):
    best = node.id
    for _ in range(min(node.n - 1, 3)):
        node.broadcast(best)
        best = max([best, *(await node.next_round()).values()])
    return best


async def one_round_short(node):
    return await congest.protocols.elect_leader(node, max(0, node.n - 2))


def all_agree(graph, result):
    return len(set(result.outputs.values())) == 1


@pytest.mark.parametrize(("protocol", "nodes"), [(one_round_short, 2), (largest_id, 5)])
def test_an_off_by_one_is_shrunk_and_printed_as_code_that_fails(protocol, nodes):
    failure = failure_of(protocol, all_agree)
    assert nx.is_isomorphic(failure.graph, nx.path_graph(nodes))
    assert {weight for *_, weight in failure.graph.edges(data="weight")} == {1}
    assert str(failure).endswith(failure.code)
    with pytest.raises(AssertionError):
        exec(failure.code, dict(globals()))


def test_a_round_bound_is_enforced():
    failure = failure_of(congest.protocols.elect_leader, rounds=lambda n, diameter: diameter)
    assert "takes 2 rounds, and the bound for diameter 1 is 1" in failure.reason


def test_a_bug_that_needs_shuffled_ids_or_that_raises():
    async def trusts_the_order(node):
        return all(node.id < other for other in node.neighbors)

    assert "'shuffled'" in failure_of(trusts_the_order, lambda graph, result: result.outputs[min(graph)]).code

    async def needs_a_neighbor(node):
        return min(node.neighbors)

    failure = failure_of(needs_a_neighbor)
    assert (len(failure.graph), type(failure.__cause__)) == (1, ValueError)


BOARD = {}
COUNTER = 0


class Registry:
    names = []  # noqa: RUF012


async def writes_on_the_board(node):
    BOARD[node.id] = True
    return len(BOARD)


async def reads_the_board_a_round_later(node):
    BOARD[node.id] = True
    await node.next_round()
    return max(BOARD)


async def counts(node):
    global COUNTER
    COUNTER += 1
    return COUNTER


async def registers(node):
    Registry.names.append(node.id)
    await node.next_round()
    return len(Registry.names)


def with_closure():
    seen = set()

    async def protocol(node):
        seen.add(node.id)
        return sorted(seen)

    return protocol


@pytest.mark.parametrize(
    ("protocol", "name"),
    [
        (writes_on_the_board, "BOARD"),
        (reads_the_board_a_round_later, "BOARD"),
        (counts, "COUNTER"),
        (registers, "Registry.names"),
        (with_closure(), "seen"),
    ],
)
def test_shared_state_is_found_named_and_put_back(protocol, name):
    failure = failure_of(protocol)
    assert f"share state through {name}," in failure.reason
    assert len(failure.graph) == 2
    assert (BOARD, COUNTER, Registry.names) == ({}, 0, [])


def test_a_cache_and_a_table_with_a_row_for_each_node_are_not_sharing():
    squares, rows, runs = {}, {}, []

    async def protocol(node):
        rows[node.id] = squares.setdefault(node.n, node.n**2)
        await node.next_round()
        return rows[node.id]

    check(
        protocol,
        lambda graph, result: runs.append(set(result.outputs.values()) == {len(graph) ** 2}),
        examples=3,
    )
    assert len(runs) > 50
    assert all(runs)


def test_randomness_from_elsewhere_is_found():
    async def protocol(node):
        return random.random()

    assert "node.random" in failure_of(protocol).reason
