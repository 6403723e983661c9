"""Lost messages, crashed nodes and failed links."""

import hashlib
import numbers
import operator
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs

from congest.actors.environment import Environment
from congest.actors.port import Port, name_node
from congest.actors.traffic import Transmission
from congest.errors import InputError, SimulationError
from congest.scheduler.group import Group, earliest
from congest.scheduler.network import Network
from congest.scheduler.observers import EndedRound, Observer
from congest.scheduler.results import FaultReport
from congest.traces.writer import TraceWriter


@attrs.frozen
class LinkFailure:
    """From `round` on, nothing gets from `sender` to `receiver`, nor back unless it is `one_way`."""

    sender: Hashable
    receiver: Hashable
    round: int = 0
    one_way: bool = False


def _as_failures(given: Mapping[tuple[Any, Any], int] | Iterable[LinkFailure]) -> tuple[LinkFailure, ...]:
    try:
        if isinstance(given, Mapping):
            return tuple(LinkFailure(u, v, round) for (u, v), round in given.items())
        return tuple(each if isinstance(each, LinkFailure) else LinkFailure(*each) for each in given)
    except (TypeError, ValueError):
        raise InputError(
            f"link_failures must be {{(u, v): round}} or a list of LinkFailure, not {given!r}"
        ) from None


@attrs.frozen(kw_only=True)
class Faults:
    """What goes wrong in a run. It depends on the run's seed alone, and is the same on every engine."""

    loss: float = 0
    """The chance that a message is lost, on each link by itself."""
    crashes: Mapping[Any, int] = attrs.Factory(dict)
    """By label, the value of `node.round` from which a node does nothing. At 0 it never starts."""
    link_failures: tuple[LinkFailure, ...] = attrs.field(default=(), converter=_as_failures)
    """Given as `{(u, v): round}`, both directions fail."""

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.loss, int | float | numbers.Real) or not 0 <= self.loss <= 1:
            raise InputError(f"loss must be a probability from 0 to 1, not {self.loss!r}")
        if not isinstance(self.crashes, Mapping):
            raise InputError(f"crashes must be a map from label to round, not {self.crashes!r}")
        for round in [*self.crashes.values(), *(failure.round for failure in self.link_failures)]:
            if not isinstance(round, int) or round < 0:
                raise InputError(f"the round of a fault must be an integer of at least 0, not {round!r}")


@attrs.frozen
class FaultEvent:
    """One fault as it happens: a "crash", or a message that goes by "loss" or on a failed "link"."""

    round: int
    fault: str
    node: int
    to: int | None
    phase: str


class FaultInjector(Observer):
    """Decides the fate of every message, crashes nodes on time, and keeps the record of both."""

    def __init__(self, faults: Faults, network: Network, seed: int, group: Group) -> None:
        ids = network.ids
        ends = [end for failure in faults.link_failures for end in (failure.sender, failure.receiver)]
        network.ids_of("faults", [*faults.crashes, *ends])
        self._labels = {node: label for label, node in ids.items()}
        self._seed = seed
        self._group = group
        self._threshold = int(faults.loss * 2**64)
        self._crashes = sorted(((round, ids[label]) for label, round in faults.crashes.items()), reverse=True)
        self._down_from: dict[tuple[int, int], int] = {}
        for failure in faults.link_failures:
            u, v = ids[failure.sender], ids[failure.receiver]
            if u == v or not (
                network.model.links_everyone or failure.receiver in network.adjacency[failure.sender]
            ):
                raise InputError(
                    f"there is no link between {failure.sender!r} and {failure.receiver!r} to fail"
                )
            for link in [(u, v)] if failure.one_way else [(u, v), (v, u)]:
                self._down_from[link] = min(failure.round, self._down_from.get(link, failure.round))
        self._lost = 0
        self._crashed: dict[Hashable, int] = {}
        self._first: FaultEvent | None = None
        self._fresh: list[FaultEvent] = []
        self.writer: TraceWriter | None = None

    def attach(self, environment: Environment) -> None:
        self._environment = environment
        environment.links.put = self._decide_fate

    def nodes_ran(self, round: int) -> None:
        self._stop_if_assumed_away()

    def round_ended(self, ended: EndedRound) -> None:
        self.record()
        self._stop_if_assumed_away()

    def next_crash(self, running: Mapping[int, Port]) -> int | None:
        """Return the round in which the next node that still runs will crash, in any process."""
        while self._crashes and self._crashes[-1][1] not in running:
            self._crashes.pop()
        return self._group.reduce("the next crash", self._crashes[-1][0] if self._crashes else None, earliest)

    def crash_due(self, running: dict[int, Port], due: list[int]) -> None:
        """As a round begins, take the nodes whose time has come out of those that run and that are due."""
        links = self._environment.links
        while self._crashes and self._crashes[-1][0] <= links.clock.round:
            round, node = self._crashes.pop()
            if port := running.pop(node, None):
                port.deadline = None
                links.transport.close(node)
                self._fresh.append(FaultEvent(round, "crash", node, None, port.phase))
        due[:] = filter(running.__contains__, due)

    def report(self) -> FaultReport:
        return FaultReport(self._lost, self._crashed)

    def _decide_fate(self, sent: Transmission) -> None:
        now, sender, reached = self._environment.links.clock.round, sent.sender, []
        for receiver in sent.receivers:
            is_down = self._down_from.get((sender, receiver), now + 1) <= now
            if is_down or (self._threshold and self._is_lost(now, sender, receiver)):
                self._fresh.append(
                    FaultEvent(now + 1, "link" if is_down else "loss", sender, receiver, sent.phase)
                )
            else:
                reached.append(receiver)
        arriving = sent if len(reached) == sent.count else attrs.evolve(sent, receivers=tuple(reached))
        self._environment.links.transport.put(arriving)

    def _is_lost(self, now: int, sender: int, receiver: int) -> bool:
        # A hash in place of a generator, so that one message's fate does not depend on any other's.
        key = f"{self._seed}/{now}/{sender}/{receiver}".encode()
        return int.from_bytes(hashlib.blake2b(key, digest_size=8).digest()) < self._threshold

    def record(self) -> None:
        """Count and log what has struck since the last call, in all processes."""
        events, self._fresh = self._group.reduce("the faults", self._fresh, operator.add), []
        events.sort(key=lambda event: (event.fault == "crash", event.round, event.node))
        for event in events:
            self._first = self._first or event
            if event.to is None:
                self._crashed[self._labels[event.node]] = event.round
            else:
                self._lost += 1
        if self.writer:
            self.writer.write_faults([attrs.asdict(event) for event in events])

    def _stop_if_assumed_away(self) -> None:
        if not (first := self._first):
            return
        own = self._environment.assumes_no_faults
        if protocol := self._group.reduce("the assumptions", own, lambda a, b: a or b):
            what = (
                f"{self._name(first.node)} crashed"
                if first.to is None
                else f"a message from {self._name(first.node)} to {self._name(first.to)} was lost"
            )
            raise SimulationError(
                f"{protocol} assumes that nothing fails, and in round {first.round} {what}. "
                "It can give no guarantee, so the run was stopped."
            )

    def _name(self, node: int) -> str:
        return name_node(node, self._labels[node])
