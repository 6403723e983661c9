"""Links that lose nothing, made from links that delay and lose messages but keep their order.

This is go-back-N, with acknowledgements that ride on the traffic the other way. In
the broadcast model a node has one stream for all its peers, and an acknowledgement names whom it is for.
"""

import enum
import random
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from congest.actors import Inbox, Node
from congest.errors import InputError

_WINDOW = 3
_NUMBERS = _WINDOW + 1
"""Packets are numbered modulo this, which is enough because links keep their order."""

Body = tuple[Any, ...]
"""Empty, or one message."""


class Packet(tuple[Any, ...]):
    """The acknowledgements, and then perhaps an item: its number, its kind and its body."""

    __slots__ = ()


class _Mark(enum.Enum):
    FOLLOWS = enum.auto()


class _Part(NamedTuple):
    """What one packet carries. A body that leaves no room for a header follows that bare, as its own part."""

    item: int
    kind: enum.Enum | None
    body: Body


class _Stream:
    """The parts that a node sends to some receivers, until all of those have them."""

    def __init__(self, receivers: Collection[int], patience: int, coins: random.Random) -> None:
        self.parts: deque[_Part] = deque()
        self.items = 0
        self.confirmed = dict.fromkeys(receivers, 0)
        """By receiver, how many parts it is known to have."""
        self._patience = patience
        self._coins = coins
        self._first = self._next = self._tries = self._timeout = 0

    @property
    def is_settled(self) -> bool:
        return min(self.confirmed.values()) == self._first + len(self.parts)

    def confirm_items(self, receiver: int, items: int) -> None:
        had = self._first + sum(part.item < items for part in self.parts)
        self.confirmed[receiver] = max(self.confirmed[receiver], had)

    def take(self, now: int) -> tuple[int, _Part] | None:
        """Return the part to send in this round, and its number."""
        if (done := min(self.confirmed.values())) > self._first:
            for _ in range(done - self._first):
                self.parts.popleft()
            self._first, self._next, self._tries = done, max(self._next, done), 0
        if not self._may_go_on():
            if not self.parts or now < self._timeout:
                return None
            self._next, self._tries = self._first, self._tries + 1
        self._next += 1
        # Waiting longer each time keeps slow links from being flooded. Doubling would not survive heavy loss.
        # Chance keeps two ends from falling into a rhythm in which every acknowledgement is the one lost.
        self._timeout = now + self._patience + (self._tries and self._coins.randint(0, self._tries))
        return (self._next - 1) % _NUMBERS, self.parts[self._next - 1 - self._first]

    def wake(self, now: int) -> int:
        return now + 1 if self._may_go_on() else self._timeout

    def _may_go_on(self) -> bool:
        place, parts = self._next - self._first, self.parts
        # Repeating just the oldest part gets it past an adversary that drops, say, every third message.
        if place >= min(len(parts), _WINDOW if self._tries < 2 else 1):
            return False
        # A bare body has no number, so a second may not be announced until the first has arrived.
        return not (_is_announcement(parts[place].body) and any(parts[i].kind is None for i in range(place)))


class ReliableLinks:
    """One node's end of them. Each item that it posts arrives once, and in order.

    An item has a kind, which is a member of `kinds`, and a body as large as the bandwidth. The owner gives
    each inbox to `receive`, and then calls `flush`. A part is sent again after `patience` rounds.
    """

    def __init__(self, node: Node, kinds: type[enum.Enum], patience: int) -> None:
        self._node = node
        self._is_shared = not node.may_send
        groups = [node.peers] if self._is_shared else [(peer,) for peer in node.peers]
        self._coins = random.Random(node.id)  # Those of `node.random` belong to the protocol above.
        streams = [_Stream(receivers, patience, self._coins) for receivers in groups]
        self._streams = {peer: stream for stream in streams for peer in stream.confirmed}
        self._busy: dict[_Stream, None] = {}
        self._received = dict.fromkeys(node.peers, 0)
        self._announced: dict[int, enum.Enum] = {}
        self._repeats = dict.fromkeys(node.peers, 0)
        """By peer, the parts that it has sent in vain since the last that was new."""
        self._owed: dict[int, int] = {}
        """By peer, oldest first, the round by which it is to be acknowledged."""
        header = () if self._is_shared else _WINDOW, _WINDOW, next(iter(kinds))
        self._room = node.bandwidth - node.message_bits(Packet(header))
        longest_ack = ((_NUMBERS << node.id_bits) - 1,) if self._is_shared else _WINDOW
        least = max(map(node.message_bits, (Packet((*header, _Mark.FOLLOWS)), Packet([longest_ack]))))
        if least > node.bandwidth:
            raise InputError(
                f"a synchronizer's own messages take {least} bits, and the bandwidth is {node.bandwidth}. "
                f"Pass bandwidth={least} or more."
            )

    @property
    def is_settled(self) -> bool:
        """Whether all that was posted is known to have arrived."""
        return all(stream.is_settled for stream in self._busy)

    def post(self, kind: enum.Enum, bodies: Mapping[int, Body]) -> None:
        """Queue an item for each of these peers. In the broadcast model, all peers get the one body."""
        for peer, body in bodies.items():
            stream = self._streams[peer]
            if body and self._node.message_bits(body[0]) > self._room:
                stream.parts += _Part(stream.items, kind, (_Mark.FOLLOWS,)), _Part(stream.items, None, body)
            else:
                stream.parts.append(_Part(stream.items, kind, body))
            stream.items += 1
            self._busy[stream] = None
            if self._is_shared:
                break

    def confirm(self, peer: int, items: int) -> None:
        """Say that a peer has shown in another way that it has the first so many items."""
        self._streams[peer].confirm_items(peer, items)

    def receive(self, inbox: Inbox) -> Iterator[tuple[int, enum.Enum, Body]]:
        """Yield the sender, kind and body of each item that is new."""
        for peer, packet in inbox.items():
            if type(packet) is not Packet:
                kind = self._announced.pop(peer, None)
                self._count(peer, is_new=kind is not None)
                if kind is not None:
                    yield peer, kind, (packet,)
                continue
            confirmed = self._streams[peer].confirmed
            for ack in self._own_acks(packet[0]):
                confirmed[peer] += (ack - confirmed[peer]) % _NUMBERS
            if len(packet) > 1:
                self._count(peer, is_new := packet[1] == self._received[peer] % _NUMBERS)
                if is_new and _is_announcement(packet[3:]):
                    self._announced[peer] = packet[2]
                elif is_new:
                    yield peer, packet[2], packet[3:]

    def flush(self) -> int | None:
        """Send this round's packets. Return the round in which to do so again, even if nothing arrives."""
        node, now = self._node, self._node.round
        due = {stream: numbered for stream in self._busy if (numbered := stream.take(now))}
        self._busy = {stream: None for stream in self._busy if stream.parts}
        owed = [peer for peer, round in self._owed.items() if round <= now]
        if not self._is_shared:
            for peer in sorted({*owed, *(peer for stream in due for peer in stream.confirmed)}):
                node.send(peer, self._packet(due.get(self._streams[peer]), peer))
        elif due or owed:
            node.broadcast(self._packet(next(iter(due.values()), None), None))
        wakes = [*self._owed.values(), *(stream.wake(now) for stream in self._busy)]
        return max(now + 1, min(wakes)) if wakes else None

    def _count(self, peer: int, is_new: bool) -> None:
        self._received[peer] += is_new
        self._repeats[peer] = repeats = 0 if is_new else self._repeats[peer] + 1
        # Prompt answers seem not to get through, as on a link that works only in even rounds.
        due = self._node.round + (self._coins.randint(0, repeats) if repeats > _WINDOW else 0)
        self._owed[peer] = min(due, self._owed.get(peer, due))

    def _own_acks(self, acks: Any) -> list[int]:
        return [ack for ack in acks if ack // _NUMBERS == self._node.id] if self._is_shared else [acks]

    def _packet(self, numbered: tuple[int, _Part] | None, peer: int | None) -> Any:
        item: tuple[Any, ...] = ()
        if numbered:
            number, part = numbered
            if part.kind is None:
                return part.body[0]
            item = number, part.kind, *part.body
        if peer is not None:
            self._owed.pop(peer, None)
            return Packet((self._received[peer] % _NUMBERS, *item))
        acks, bits_of = [], self._node.message_bits
        # An empty tuple takes a bit in the plain encoding, which its first part then takes over.
        room = self._node.bandwidth - bits_of(Packet(((None,), *item))) + bits_of(None) if self._owed else 0
        for owed in list(self._owed):
            ack = owed * _NUMBERS + self._received[owed] % _NUMBERS
            if (room := room - bits_of(ack)) < 0:
                break
            acks.append(ack)
            del self._owed[owed]
        return Packet((tuple(acks), *item))


def _is_announcement(body: Body) -> bool:
    return bool(body) and body[0] is _Mark.FOLLOWS
