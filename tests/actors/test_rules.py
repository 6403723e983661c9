"""Each rule of the model, broken."""

import dataclasses
import enum
import math
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import attrs
import networkx as nx
import numpy as np
import pytest

import congest

Colour = enum.Enum("Colour", "RED GREEN BLUE")
Access = enum.Flag("Access", "READ WRITE RUN")
Pair = namedtuple("Pair", "left right")


@attrs.frozen
class Frozen:
    content: object


@attrs.define
class Thawed:
    content: object


@attrs.frozen
class FrozenList(list):
    pass


@dataclasses.dataclass(frozen=True)
class FrozenData:
    content: object


@dataclasses.dataclass
class ThawedData:
    content: object


class Smuggler(int):
    def __init__(self, _):
        self.cargo = []


def violation(act, engine, **options):
    async def protocol(node):
        await node.wait(until=12)
        if node.id == 1:
            with node.phase("types"):
                act(node)

    with pytest.raises(congest.ModelViolation) as caught:
        congest.run(nx.path_graph(["Reno", "Denver", "Omaha", "Chicago"]), protocol, engine=engine, **options)
    assert str(caught.value).startswith("""round 12, node 1 ('Denver'), phase "types": """)
    return str(caught.value)


@pytest.mark.parametrize("model", ["congest", "broadcast", "clique"])
def test_a_message_larger_than_the_bandwidth(engine, model):
    text = violation(lambda node: node.broadcast((255, 1)), engine, bandwidth=8, model=model)
    assert "(255, 1) takes 9 bits and the bandwidth is 8" in text
    assert "bandwidth=9" in text


def test_a_huge_message_is_refused_in_few_words(engine):
    assert len(violation(lambda node: node.send(0, 1 << 100_000), engine)) < 300


@pytest.mark.parametrize(
    "act",
    [
        lambda node: (node.broadcast(1), node.broadcast(2)),
        lambda node: (node.broadcast(1), node.send(0, 2)),
        lambda node: (node.send(0, 1), node.broadcast(2)),
        lambda node: (node.send(0, 1), node.send(2, 1), node.send(0, 2)),
    ],
)
@pytest.mark.parametrize("model", ["congest", "local", "clique"])
def test_a_second_message_on_a_link(engine, act, model):
    assert "2 would be the second message" in violation(act, engine, model=model)


@pytest.mark.parametrize("stranger", [3, 1, "Reno", [0]])
def test_a_message_to_a_stranger(engine, stranger):
    assert f"{stranger!r} is not a neighbor" in violation(lambda node: node.send(stranger, 0), engine)


@pytest.mark.parametrize("stranger", [1, 4])
def test_a_message_to_no_peer_in_the_clique(engine, stranger):
    assert "node.peers" in violation(lambda node: node.send(stranger, 0), engine, model="clique")


def test_send_in_the_broadcast_model(engine):
    assert "not allowed in the broadcast model" in violation(
        lambda node: node.send(0, 5), engine, model="broadcast"
    )


@pytest.mark.parametrize(
    "message",
    [
        [1],
        {1: 2},
        {1},
        bytearray(1),
        (1, [2]),
        Frozen([]),
        Thawed(1),
        ThawedData(1),
        FrozenData([]),
        FrozenData,
        frozenset([object()]),
        np.array([True]),
        Smuggler(1),
        FrozenList(),
        object(),
        Frozen,
    ],
)
@pytest.mark.parametrize("model", ["congest", "local"])
def test_a_mutable_message(engine, message, model):
    assert "mutable" in violation(lambda node: node.broadcast(message), engine, model=model)


@pytest.mark.parametrize(
    ("options", "message", "bits"), [({"bandwidth": 8}, 255, 8), ({"model": "local"}, bytes(1000), 8000)]
)
def test_a_message_within_the_limit_passes(engine, options, message, bits):
    async def protocol(node):
        node.broadcast(message)

    result = congest.run(nx.path_graph(2), protocol, engine=engine, **options)
    assert (result.bits, result.bandwidth) == (2 * bits, options.get("bandwidth", math.inf))


@pytest.mark.parametrize(
    ("n", "heaviest", "log"), [(1, 1, 0), (4, 4, 4), (4, 4.1, 5), (3, 0.01, 2), (2, 2**70, 71)]
)
def test_the_default_bandwidth(n, heaviest, log):
    async def protocol(node):
        return node.bandwidth

    graph = nx.path_graph(n)
    nx.set_edge_attributes(graph, heaviest, "weight")
    assert congest.run(graph, protocol).outputs[0] == 64 + 4 * log


@pytest.mark.parametrize(
    ("message", "bits"),
    [
        (None, 1),
        (True, 1),
        (0, 1),
        (256, 9),
        (-256, 10),
        (0.5, 64),
        (1j, 128),
        (Fraction(3, 4), 5),
        (Decimal("0.75"), 5),
        ("é!", 24),
        (b"", 1),
        (Colour.RED, 2),
        (Access.READ | Access.RUN, 3),
        ((), 1),
        (((), (), None), 3),
        ((5, (-5, 0.0)), 71),
        (Pair(4, 4), 6),
        (FrozenData((7, FrozenData("a"))), 11),
        (frozenset([1, 7]), 4),
        (np.True_, 1),
        (np.uint8(255), 8),
        (Frozen((7, Frozen("a"))), 11),
    ],
)
def test_sizes_are_computed(message, bits):
    assert congest.message_bits(message) == bits


@pytest.mark.parametrize(
    "weights",
    [
        [Fraction(0.1), 1, 2],
        [Fraction(0.1), Fraction(1e-30), Fraction(2.7)],
        [Fraction(1, 10**400), Fraction(1, 3), 5],
        [Fraction(1, 2**61 - 1), Fraction(1, 2**89 - 1), Fraction(1, 7)],
        [Decimal.from_float(0.1), Decimal.from_float(0.7), 3],
    ],
)
@pytest.mark.parametrize("encoding", ["plain", "framed"])
def test_the_default_bandwidth_has_room_for_exact_fractions(weights, encoding):
    graph = nx.Graph((v, v + 1, {"weight": weight}) for v, weight in enumerate(weights))
    options = {"encoding": encoding, "engine": "direct"}
    routes = congest.run(graph, congest.protocols.bellman_ford, inputs={0: True}, until_quiet=True, **options)
    assert routes.outputs[3].distance == sum(weights)
    tree = congest.run(graph, congest.protocols.minimum_spanning_tree, **options)
    assert tree.outputs == {v: list(graph[v]) for v in graph}
