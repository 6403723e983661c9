"""What every message passes on its way from a sender to a receiver."""

from collections.abc import Awaitable, Callable
from typing import Any, Protocol

from congest.actors.clock import Clock
from congest.actors.encodings import Encoding
from congest.actors.traffic import RoundReport, Transmission
from congest.actors.wait import LEAN_WAIT, WAIT

Inbox = dict[int, Any]


class Transport(Protocol):
    """What is behind the links: `Channels` on trio, `Slots` on direct, `Buffers` between MPI ranks."""

    @property
    def put(self) -> Callable[[Transmission], None]:
        """The sender puts a message on its links. It cannot be taken before it is delivered."""

    def put_late(self, arriving: list[Transmission]) -> None:
        """All nodes have run. Add messages that were held back or come from afar, on links still free."""

    def receive(self, node: int) -> Inbox:
        """A node has woken, and takes its mail, in order of sender."""

    def exchange(self, report: RoundReport) -> RoundReport:
        """All nodes have run. Return the report for all processes, with its loads in order of sender.

        The messages for other processes go along, so that a round takes one meeting and not two.
        """

    def deliver(self, due: list[int]) -> list[int]:
        """Begin a round. Return the nodes that wake: those that are `due`, and those with mail."""

    def close(self, node: int) -> None:
        """A node has returned or crashed. What is sent to it is dropped, and never wakes it."""


class Links:
    """The one seam between the senders and the transport.

    A node adds each message that has passed the rules to `sent`, and then calls `put`. Accounting,
    measures and the log all read `sent`. Faults decide a message's fate by standing in for `put`.
    """

    __slots__ = (
        "bandwidth",
        "bits_of",
        "clock",
        "counts_digits",
        "put",
        "saves_memory",
        "sent",
        "transport",
        "wait",
    )

    def __init__(
        self, bandwidth: float, encoding: Encoding, transport: Transport, saves_memory: bool = False
    ) -> None:
        self.bandwidth = bandwidth
        self.bits_of = encoding.bits
        self.counts_digits = encoding.counts_digits
        self.transport = transport
        self.clock = Clock()
        self.sent: list[Transmission] = []
        """In this round, whether or not it arrives."""
        self.put = transport.put
        self.saves_memory = saves_memory
        """Whether nodes keep nothing that only makes them faster."""
        self.wait: Awaitable[Inbox] = LEAN_WAIT if saves_memory else WAIT
