"""Awerbuch's two ways to learn that a pulse is safe: that all its messages to this node have arrived.

Both run on reliable links, and never look at the real round. Both make a pulse only if some node of the
component has sent a message or waits for a round, so they fall silent when their protocol does.
"""

import enum
from collections import deque
from collections.abc import Awaitable, Callable, Collection, Iterable
from typing import Any, TypeVar

from congest.actors import Inbox, Node, VirtualNode
from congest.protocols.primitives.reliable import Body, ReliableLinks

Output = TypeVar("Output")


class Guest(VirtualNode[Output]):
    """The node that the synchronous protocol sees. Its rounds are pulses."""

    def __init__(self, node: Node, protocol: Callable[[Node], Awaitable[Output]]) -> None:
        super().__init__(node, protocol, "the synchronized protocol", holds_messages=True)
        self.pulse = 0

    @property
    def idle_pulses(self) -> int | None:
        """How far ahead the next pulse is that this node needs to happen, if it needs any."""
        return 1 if self.outbox else None if self.deadline is None else self.deadline - self.pulse

    async def move_on(self, pulses: int, inbox: Inbox) -> None:
        self.pulse += pulses
        if not self.is_done and (inbox or self.deadline == self.pulse):
            await self.step(self.pulse, dict(sorted(inbox.items())))

    def take_mail(self) -> dict[int, Body]:
        mail: dict[int, Body] = {peer: (message,) for peer, message in self.outbox.items()}
        self.outbox.clear()
        return mail

    def assume_no_faults(self, what: str, *, unless_transient: bool = False) -> None:
        """It sees none. The synchronizer has spoken for those that it cannot hide."""

    def assume_lockstep(
        self, what: str, partners: Collection[int] | None = None, *, may_be: Any = None
    ) -> None:
        """The simulator compares real rounds, and nodes reach one pulse in different ones."""


class Alpha:
    """In each pulse a node tells every peer that it is safe, and moves on once all have told it.

    Links keep their order, so that word travels with the pulse's message, and need not wait until the
    message is acknowledged.
    """

    class Kind(enum.Enum):
        PULSE = enum.auto()

    has_begun = True

    def __init__(self, node: Node, guest: Guest[Any], links: ReliableLinks) -> None:
        self._guest = guest
        self._links = links
        self._heard: dict[int, deque[Body]] = {peer: deque() for peer in node.peers}
        self._has_spoken = False

    async def hear(self, peer: int, _kind: enum.Enum, body: Body) -> None:
        # To have reached that pulse, the peer has had all of ours before it.
        self._links.confirm(peer, self._guest.pulse + len(self._heard[peer]))
        self._heard[peer].append(body)

    async def advance(self) -> None:
        guest, heard = self._guest, self._heard
        while self._has_spoken or guest.idle_pulses or any(heard.values()):
            if not self._has_spoken:
                self._links.post(self.Kind.PULSE, dict.fromkeys(heard, ()) | guest.take_mail())
                self._has_spoken = True
            if not all(heard.values()):
                return
            self._has_spoken = False
            await guest.move_on(1, {peer: body[0] for peer in heard if (body := heard[peer].popleft())})

    resume = advance


class Beta:
    """A node is safe once its messages are acknowledged. That is gathered up a tree, whose root says go.

    With it goes the next pulse that anyone needs, so that the idle ones before that cost nothing. The tree
    grows by an echo from each node that is lower than its peers, of which only the lowest is completed.
    """

    class Kind(enum.Enum):
        JOIN = enum.auto()
        ECHO = enum.auto()
        GO = enum.auto()
        SAFE = enum.auto()
        # A message can overtake the word to go, so it says to which of two waves it belongs.
        EVEN = enum.auto()
        ODD = enum.auto()

    def __init__(self, node: Node, guest: Guest[Any], links: ReliableLinks) -> None:
        self._node = node
        self._guest = guest
        self._links = links
        self._root = node.id
        self._parent: int | None = None
        self._children: set[int] = set()
        self._joins: dict[int, tuple[int, int | None]] = {}
        """By peer, its root and its parent."""
        self._echoes: dict[int, int] = {}
        self._wave = -1
        self._mail: dict[enum.Enum, Inbox] = {self.Kind.EVEN: {}, self.Kind.ODD: {}}
        self._safe: dict[int, int | None] = {}
        """By child, the idle pulses of its subtree."""
        self._idle_pulses: int | None = None
        self._owes_report = node.id < min(node.peers)
        if self._owes_report:
            self._tell(node.peers, self.Kind.JOIN, (node.id, None))

    @property
    def has_begun(self) -> bool:
        return self._wave >= 0

    async def hear(self, peer: int, kind: enum.Enum, body: Body) -> None:
        (message,) = body
        if kind is self.Kind.JOIN:
            self._joins[peer] = message
        elif kind is self.Kind.ECHO:
            self._echoes[peer] = message
        elif kind in self._mail:
            self._mail[kind][peer] = message
        elif kind is self.Kind.SAFE and peer in self._children:
            self._safe[peer] = message
        elif kind is self.Kind.GO and (peer == self._parent or peer in self._children):
            parity, pulses = message
            if parity != self._wave % 2:
                await self._begin_wave(pulses, peer)

    async def advance(self) -> None:
        if not self.has_begun:
            await self._grow_tree()
        elif self._owes_report and len(self._safe) == len(self._children) and self._links.is_settled:
            self._owes_report = False
            pulses = min(filter(None, (self._idle_pulses, *self._safe.values())), default=None)
            if self._parent is not None:
                self._tell([self._parent], self.Kind.SAFE, pulses)
            elif pulses:
                await self._begin_wave(pulses)

    async def resume(self) -> None:
        """After quiet the root may have nothing to say, so any node can start a wave for the same pulse."""
        if self._guest.idle_pulses:
            await self._begin_wave(0)

    async def _grow_tree(self) -> None:
        node, joins = self._node, self._joins
        root, via = min(((root, peer) for peer, (root, _) in joins.items()), default=(node.id, None))
        if root < self._root:
            self._root, self._parent, self._owes_report = root, via, True
            self._tell(node.peers, self.Kind.JOIN, (root, via))
        if self._owes_report and sum(theirs == root for theirs, _ in joins.values()) == len(node.peers):
            self._children = {peer for peer, (_, parent) in joins.items() if parent == node.id}
            if root == self._root and all(self._echoes.get(child) == root for child in self._children):
                self._owes_report = False
                if self._parent is None:
                    await self._begin_wave(0)
                else:
                    self._tell([self._parent], self.Kind.ECHO, root)

    async def _begin_wave(self, pulses: int, told_by: int | None = None) -> None:
        self._wave += 1
        self._safe, self._owes_report = {}, True
        others = sorted({self._parent, *self._children} - {None, told_by})  # type: ignore[type-var]
        self._tell(others, self.Kind.GO, (self._wave % 2, pulses))  # type: ignore[arg-type]
        last, this = (self.Kind.EVEN, self.Kind.ODD) if self._wave % 2 else (self.Kind.ODD, self.Kind.EVEN)
        inbox, self._mail[last] = self._mail[last], {}
        await self._guest.move_on(pulses, inbox)
        self._idle_pulses = self._guest.idle_pulses
        self._links.post(this, self._guest.take_mail())

    def _tell(self, peers: Iterable[int], kind: enum.Enum, message: Any) -> None:
        self._links.post(kind, dict.fromkeys(peers, (message,)))
