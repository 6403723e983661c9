"""One rank's part of a run."""

import contextlib
import json
import pickle
import zlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import attrs
import trio

from congest.actors.links import Port
from congest.errors import InputError
from congest.graphs.simple import Adjacency
from congest.scheduler.engines.mpi.communicator import the_team
from congest.scheduler.engines.mpi.partition import partition
from congest.scheduler.engines.mpi.remote_errors import CancelledElsewhere
from congest.scheduler.engines.mpi.transport import RankRounds, refuse_unpicklable
from congest.scheduler.measures import Counts
from congest.scheduler.network import assign_ids
from congest.scheduler.options import Settings
from congest.scheduler.results import Output, Result
from congest.scheduler.rounds import Rounds
from congest.scheduler.simulation import Protocol, Simulation
from congest.traces.values import plain

_SECONDS_OF_SKEW = 2
_MUST_AGREE = ("model", "bandwidth", "seed", "ids", "until_quiet", "max_rounds", "trace_level", "problem")


class RankSimulation(Simulation[Output]):
    """Of the other ranks' nodes it keeps the order of the labels, and the ranks of its own neighbors."""

    def __init__(
        self, adjacency: Adjacency, protocol: Protocol[Output], inputs: Mapping[Any, Any], settings: Settings
    ) -> None:
        self._team = the_team()
        # Only rank 0 reports, but all must know whether there is a log to contribute to.
        self._reports = self._team.rank == 0
        super().__init__(
            adjacency, protocol, inputs, settings if self._reports else attrs.evolve(settings, progress=None)
        )
        self._labels = list(self.ids)
        self.ids = {}

    def _own_part(self, adjacency: Adjacency) -> Adjacency:
        team = self._team
        prints = team.share("the start of a run", _fingerprint(adjacency, self.ids, self._settings))
        if stranger := next((rank for rank, theirs in enumerate(prints) if theirs != prints[0]), None):
            raise InputError(
                f"ranks 0 and {stranger} were given different graphs or settings. Seed whatever builds "
                "the graph, and do not take the order of its nodes from a set"
            )
        parts = team.from_first("the partition", lambda: partition(adjacency, team.size))
        home = dict(zip(adjacency, parts, strict=True))
        own = {label: links for label, links in adjacency.items() if home[label] == team.rank}
        reachable = [adjacency] if self._settings.model == "clique" else own.values()
        self._homes = {self.ids[v]: home[v] for links in reachable for v in links if v not in own}
        return own

    def _empty_mail(self) -> Any:
        return dict.fromkeys(self.ports)

    def _new_rounds(self, *arguments: Any) -> Rounds:
        return RankRounds(self._team, self._homes, *arguments)

    @contextlib.contextmanager
    def session(self) -> Iterator[Rounds]:
        with self._team.together(), super().session() as rounds:
            self._team.runs_nodes = True
            try:
                yield rounds
            except BaseException as error:
                self._team.give_up(error)  # The log must end with the error that all ranks raise.
                raise
            finally:
                self._team.runs_nodes = False

    async def _drive(self, rounds: Rounds) -> None:
        try:
            await super()._drive(rounds)
        except CancelledElsewhere:
            await trio.sleep(_SECONDS_OF_SKEW)  # This rank's own timeout is probably about to end.
            raise

    def _start(self, ports: Iterable[Port]) -> None:
        try:
            super()._start(ports)
        except Exception as error:
            self._team.give_up(error, next(port.id for port in ports if port.coroutine is None))
            raise

    def result(self, rounds: Rounds) -> Result[Output]:
        try:
            for outputs in self._team.share("the outputs", rounds.outputs):
                rounds.outputs |= outputs
        except (pickle.PicklingError, AttributeError, TypeError):
            refuse_unpicklable("the output", sorted(rounds.outputs.items()))
            raise
        self.ids = assign_ids(
            self._labels, shuffle=self._settings.ids == "shuffled", seed=self._settings.seed
        )
        return super().result(rounds)

    def _all_counts(self, own: Counts) -> list[Counts]:
        return self._team.share("the measures", own)


def _fingerprint(adjacency: Adjacency, ids: Mapping[Hashable, int], settings: Settings) -> tuple[Any, ...]:
    """Python's hashes of numbers are the same in every process, unlike those of strings."""
    links = sum(
        hash((ids[u], ids[v], weight if type(weight) is int else _checksum(weight)))
        for u, neighbors in adjacency.items()
        for v, weight in neighbors.items()
    )
    labels = hash(
        tuple(v if type(v) is int else _checksum(v) for v in ids if isinstance(v, int | str | tuple))
    )
    chosen = _checksum([getattr(settings, name) for name in (*_MUST_AGREE, "faults")])
    return len(ids), links, labels, chosen, settings.trace is None


def _checksum(value: Any) -> int:
    if type(value) is float and value == value:
        return hash(value)
    return zlib.crc32(json.dumps(plain(value), sort_keys=True).encode())
