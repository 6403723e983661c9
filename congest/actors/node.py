"""The one object that a protocol is given."""

import contextlib
import logging
import numbers
import random
import reprlib
import types
from collections.abc import Awaitable, Generator, Iterator, Mapping
from heapq import heappush
from operator import attrgetter
from typing import Any, NoReturn

import structlog
from structlog.typing import EventDict, FilteringBoundLogger

from congest.actors.links import Links, Port
from congest.actors.messages import message_bits
from congest.errors import ModelViolation, ProtocolError

Inbox = dict[int, Any]

_Logger: Any = structlog.make_filtering_bound_logger(logging.NOTSET)
_QuietLogger: Any = structlog.make_filtering_bound_logger(logging.CRITICAL)
_NO_LOG: FilteringBoundLogger = _QuietLogger(structlog.ReturnLogger(), [], {})


class MissingAwait(ProtocolError):
    """A node waits again, and has not awaited its last wait. The scheduler finds the line."""


class Node:
    """A processor's view of the network: itself, its links, and the clock."""

    __slots__ = ("_input", "_links", "_port", "_random")

    def __init__(self, port: Port, links: Links, input: Any) -> None:
        self._port = port
        self._links = links
        self._input = input
        self._random: random.Random | None = None

    def __repr__(self) -> str:
        return f"<{self._port.locate(self.round)}>"

    @property
    def id(self) -> int:
        """This node's unique ID."""
        return self._port.id

    @property
    def neighbors(self) -> Mapping[int, Any]:
        """A read-only map from each neighbor's ID, in ascending order, to the link's weight."""
        return self._port.weights

    @property
    def peers(self) -> tuple[int, ...]:
        """The IDs that a broadcast reaches: all others in the clique, else the neighbors."""
        return self._port.audience

    @property
    def input(self) -> Any:
        """This node's entry of `inputs`, or `None`."""
        return self._input

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self._links.n

    @property
    def bandwidth(self) -> float:
        """Bits per message: an integer, or infinity in the local model."""
        return self._links.bandwidth

    @property
    def round(self) -> int:
        """The number of rounds completed."""
        return self._links.round

    @property
    def random(self) -> random.Random:
        """Private coins, derived from the run's seed and this node's ID."""
        if self._random is None:
            self._random = random.Random(f"{self._links.seed}/{self.id}")
        return self._random

    @property
    def log(self) -> FilteringBoundLogger:
        """A structlog logger whose events go to the run's log with round, node and phase."""
        if self._links.record_event is None:
            return _NO_LOG
        processors = [structlog.processors.format_exc_info, self._record]
        return _Logger(structlog.ReturnLogger(), processors, {})  # type: ignore[no-any-return]

    @contextlib.contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Name a stretch of the protocol. Nested names are joined with a slash."""
        port = self._port
        outer = port.phase
        port.phase = f"{outer}/{name}" if outer else str(name)
        try:
            yield
        except Exception as error:
            if port.failed_in is None or port.failed_in[0] is not error:
                port.failed_in = error, port.phase
            raise
        finally:
            port.phase = outer

    def broadcast(self, message: Any) -> None:
        """Put one message on all of this node's links for the current round."""
        port, links = self._port, self._links
        if port.sent_in == links.round:
            self._refuse_second(message)
        try:
            bits = message.bit_length() if type(message) is int and message > 0 else message_bits(message)
        except TypeError as error:
            self._refuse_value(message, error)
        if bits > links.bandwidth:
            self._refuse_size(message, bits)
        port.sent_in = links.round
        if port.audience:
            links.staged.append((port.id, port.audience, message, bits, port.phase))

    def send(self, neighbor: int, message: Any) -> None:
        """Put a message on the link to one neighbor for the current round."""
        port, links = self._port, self._links
        if not links.model.allows_send:
            self._refuse(
                f"send({neighbor!r}, {_abridge(message)}) is not allowed in the broadcast model. "
                'Use broadcast() and name the receiver in the message, or pass model="congest".'
            )
        if not self._can_reach(neighbor):
            self._refuse_stranger(neighbor)
        if port.sent_in != links.round:
            used = set()
        elif not port.sent_to or port.sent_to[0] != links.round or neighbor in (used := port.sent_to[1]):
            self._refuse_second(message)
        try:
            bits = message_bits(message)
        except TypeError as error:
            self._refuse_value(message, error)
        if bits > links.bandwidth:
            self._refuse_size(message, bits)
        used.add(neighbor)
        port.sent_in, port.sent_to = links.round, (links.round, used)
        links.staged.append((port.id, [int(neighbor)], message, bits, port.phase))

    def next_round(self) -> Awaitable[Inbox]:
        """End this round. Return the inbox: a map from sender to message, in ascending order."""
        port, links = self._port, self._links
        if port.unawaited:
            raise MissingAwait
        port.unawaited = True
        port.deadline = None
        links.mail[port.id] = {}
        links.waking.append(port.id)
        return _suspend(port)

    def wait(self, until: int | None = None) -> Awaitable[Inbox]:
        """Sleep until a round brings a message, or until `round == until`. Return the inbox."""
        port = self._port
        if port.unawaited:
            raise MissingAwait
        if until is not port.deadline:
            if until is not None:
                links = self._links
                if type(until) is not int or until <= links.round:
                    return self._wait_unusually(until)
                if until in links.alarms:
                    links.alarms[until].append(port)
                else:
                    links.alarms[until] = [port]
                    heappush(links.alarm_rounds, until)
            port.deadline = until
        port.unawaited = True
        return _suspend(port)

    def assume_no_faults(self, what: str) -> None:
        """Have the run end with a `SimulationError` that names `what` if any fault strikes."""
        self._links.fragile = what

    def _can_reach(self, other: Any) -> bool:
        if not isinstance(other, int | numbers.Integral):
            return False
        if self._links.model.links_everyone:
            return other != self._port.id and other in self._links.clique
        return other in self._port.weights

    def _wait_unusually(self, until: Any) -> Awaitable[Inbox]:
        if not isinstance(until, int | numbers.Integral):
            raise TypeError(f"wait(until={until!r}): a round is an integer")
        if int(until) < self.round:
            raise ValueError(f"wait(until={until}): it is already round {self.round}")
        if int(until) > self.round:
            return self.wait(int(until))
        self._port.unawaited = True
        return _carry_on(self._port)

    def _refuse_size(self, message: Any, bits: int) -> NoReturn:
        self._refuse(
            f"the message {_abridge(message)} takes {bits} bits and the bandwidth is "
            f"{self.bandwidth}. Split it over several rounds, or pass bandwidth={bits}."
        )

    def _refuse_value(self, value: Any, reason: TypeError) -> NoReturn:
        self._refuse(
            f"{_abridge(value)} is not a message: {reason}. Send None, numbers, strings, "
            "bytes, enum members, or tuples or frozen attrs classes of those."
        )

    def _refuse_second(self, message: Any) -> NoReturn:
        self._refuse(
            f"{_abridge(message)} would be the second message on a link in one round. "
            "Combine the two in a tuple, or await node.next_round() between them."
        )

    def _refuse_stranger(self, other: Any) -> NoReturn:
        if self._links.model.links_everyone:
            self._refuse(f"{other!r} is not the ID of another node. Send to one of node.peers.")
        self._refuse(
            f"{other!r} is not a neighbor. Send to one of the IDs in node.neighbors, "
            f'{reprlib.repr(list(self.neighbors))}, or pass model="clique".'
        )

    def _refuse(self, reason: str) -> NoReturn:
        raise ModelViolation(f"{self._port.locate(self.round)}: {reason}") from None

    def _record(self, _logger: Any, level: str, fields: EventDict) -> str:
        if self._links.record_event is not None:
            self._links.record_event((self.id, self._port.phase, level, dict(fields)))
        return ""


# Protocols read these all the time, and a getter in C takes half as long as those above.
for _name, _path in {
    "id": "_port.id",
    "input": "_input",
    "neighbors": "_port.weights",
    "round": "_links.round",
}.items():
    setattr(Node, _name, property(attrgetter(_path), doc=getattr(Node, _name).__doc__))
    vars(Node)[_name].__set_name__(Node, _name)


@types.coroutine
def _suspend(port: Port) -> Generator[Any, Inbox | None, Inbox]:
    port.unawaited = False
    if (inbox := (yield port)) is None:  # A `for` loop has taken the place of `await`.
        raise MissingAwait
    return inbox


@types.coroutine
def _carry_on(port: Port) -> Generator[Any, Inbox, Inbox]:
    port.unawaited = False
    yield from ()
    return {}


def _abridge(message: Any) -> str:
    try:
        return reprlib.repr(message)
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "(too long to print)"
