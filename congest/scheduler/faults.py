"""Lost messages, crashed nodes and failed links."""

import hashlib
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs

from congest.actors.links import Port, Transmission, name_node
from congest.actors.models import Model
from congest.errors import InputError, SimulationError
from congest.graphs.simple import Adjacency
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
class Strike:
    """One fault as it happens: a "crash", or a message that goes by "loss" or on a failed "link"."""

    round: int
    fault: str
    node: int
    to: int | None
    phase: str


class Saboteur:
    def __init__(
        self, faults: Faults, ids: Mapping[Hashable, int], adjacency: Adjacency, model: Model, seed: int
    ) -> None:
        ends = [end for failure in faults.link_failures for end in (failure.sender, failure.receiver)]
        for label in [*faults.crashes, *ends]:
            if label not in ids:
                raise InputError(f"faults names {label!r}, which is not among the nodes that run")
        self._labels = {node: label for label, node in ids.items()}
        self._seed = seed
        self._threshold = int(faults.loss * 2**64)
        self._crashes = sorted(((round, ids[label]) for label, round in faults.crashes.items()), reverse=True)
        self._down_from: dict[tuple[int, int], int] = {}
        for failure in faults.link_failures:
            u, v = ids[failure.sender], ids[failure.receiver]
            if u == v or not (model.links_everyone or failure.receiver in adjacency[failure.sender]):
                raise InputError(
                    f"there is no link between {failure.sender!r} and {failure.receiver!r} to fail"
                )
            for link in [(u, v)] if failure.one_way else [(u, v), (v, u)]:
                self._down_from[link] = min(failure.round, self._down_from.get(link, failure.round))
        self._lost = 0
        self._crashed: dict[Hashable, int] = {}
        self._first: Strike | None = None
        self.unlogged: list[Strike] = []

    def next_crash(self, running: Mapping[int, Port]) -> int | None:
        while self._crashes and self._crashes[-1][1] not in running:
            self._crashes.pop()
        return self._crashes[-1][0] if self._crashes else None

    def crash(self, running: Mapping[int, Port], now: int) -> list[Port]:
        """Return the nodes that are due to crash."""
        victims = []
        while (round := self.next_crash(running)) is not None and round <= now:
            port = running[self._crashes.pop()[1]]
            victims.append(port)
            self.unlogged.append(Strike(round, "crash", port.id, None, port.phase))
        return victims

    def survivors(self, staged: list[Transmission], now: int) -> list[Transmission]:
        """Return what arrives of the messages that were sent while `node.round` was `now`."""
        arriving: list[Transmission] = []
        for sender, receivers, message, bits, phase in staged:
            reached = []
            for receiver in receivers:
                is_down = self._down_from.get((sender, receiver), now + 1) <= now
                if is_down or (self._threshold and self._is_lost(now, sender, receiver)):
                    self.unlogged.append(
                        Strike(now + 1, "link" if is_down else "loss", sender, receiver, phase)
                    )
                else:
                    reached.append(receiver)
            arriving.append((sender, reached, message, bits, phase))
        return arriving

    def account(self, trace: TraceWriter | None, fragile: str | None) -> None:
        """Log the strikes since the last call, and stop the run if what is `fragile` has met any."""
        strikes, self.unlogged = self.unlogged, []
        for strike in strikes:
            self._first = self._first or strike
            if strike.to is None:
                self._crashed[self._labels[strike.node]] = strike.round
            else:
                self._lost += 1
        if trace:
            trace.write_faults([attrs.asdict(strike) for strike in strikes])
        if self._first and fragile:
            node, to = self._first.node, self._first.to
            what = (
                f"{self._name(node)} crashed"
                if to is None
                else f"a message from {self._name(node)} to {self._name(to)} was lost"
            )
            raise SimulationError(
                f"{fragile} assumes that nothing fails, and in round {self._first.round} {what}. "
                "It can give no guarantee, so the run was stopped."
            )

    def report(self) -> FaultReport:
        return FaultReport(self._lost, self._crashed)

    def _is_lost(self, now: int, sender: int, receiver: int) -> bool:
        # A hash in place of a generator, so that one message's fate does not depend on any other's.
        key = f"{self._seed}/{now}/{sender}/{receiver}".encode()
        return int.from_bytes(hashlib.blake2b(key, digest_size=8).digest()) < self._threshold

    def _name(self, node: int) -> str:
        return name_node(node, self._labels[node])
