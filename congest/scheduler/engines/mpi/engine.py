"""Sharing a network out among the ranks."""

import functools
import json
import zlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import trio

from congest.errors import InputError
from congest.scheduler.engines import direct, pausing
from congest.scheduler.engines.engine import Engine
from congest.scheduler.engines.mpi.communicator import Communicator
from congest.scheduler.engines.mpi.partition import partition
from congest.scheduler.engines.mpi.remote_errors import CancelledElsewhere
from congest.scheduler.engines.mpi.transport import Buffers
from congest.scheduler.group import from_first_rank
from congest.scheduler.network import Network
from congest.scheduler.rounds import Rounds
from congest.traces.values import plain

_SECONDS_OF_SKEW = 2


@functools.cache
def start_engine() -> Engine:
    communicator = Communicator()
    return Engine(functools.partial(_connect, communicator), _drive, direct.play, communicator)


def _connect(
    communicator: Communicator, network: Network, settings: Mapping[str, Any]
) -> tuple[Iterable[Hashable], Buffers]:
    prints = communicator.all_gather("the start of a run", _fingerprint(network, settings))
    if stranger := next((rank for rank, theirs in enumerate(prints) if theirs != prints[0]), None):
        raise InputError(
            f"ranks 0 and {stranger} were given different graphs or settings. Seed whatever builds "
            "the graph, and do not take the order of its nodes from a set"
        )
    adjacency, ids = network.adjacency, network.ids
    parts = from_first_rank(communicator, "the partition", lambda: partition(adjacency, communicator.size))
    home = dict(zip(adjacency, parts, strict=True))
    own = {
        v: adjacency if network.model.links_everyone else adjacency[v]
        for v in home
        if home[v] == communicator.rank
    }
    border = [label for label, peers in own.items() if any(peer not in own for peer in peers)]
    homes = {ids[peer]: home[peer] for label in border for peer in own[label] if peer not in own}
    return own, Buffers(communicator, [ids[label] for label in own], {ids[label] for label in border}, homes)


async def _drive(rounds: Rounds) -> None:
    try:
        await pausing.drive(rounds)
    except CancelledElsewhere:
        await trio.sleep(_SECONDS_OF_SKEW)  # This rank's own timeout is probably about to end.
        raise


def _fingerprint(network: Network, settings: Mapping[str, Any]) -> tuple[int, ...]:
    """Python's hashes of numbers are the same in every process, unlike those of strings."""
    ids = network.ids
    links = sum(
        hash((ids[u], ids[v], weight if type(weight) is int else _checksum(weight)))
        for u, neighbors in network.adjacency.items()
        for v, weight in neighbors.items()
    )
    labels = hash(
        tuple(v if type(v) is int else _checksum(v) for v in ids if isinstance(v, int | str | tuple))
    )
    return hash(tuple(ids.values())), links, labels, _checksum(settings)


def _checksum(value: Any) -> int:
    if type(value) is float and value == value:
        return hash(value)
    return zlib.crc32(json.dumps(plain(value), sort_keys=True).encode())
