"""What one node does in each round of a watched flood. `watching.watch` runs it, and says what it costs."""

import hashlib
from collections.abc import Callable, Sized
from typing import Any

from congest.actors import Inbox, Node
from congest.protocols.primitives.tree import Tree, refuse_second_root

JOIN, SUBTREE, ACTIVE, VERDICT = range(4)
_DIGEST_BYTES = 3

Flood = Callable[[Inbox], Any]
"""Given what some neighbors have said, it returns what to say next, or `None`."""


class Watcher:
    """Its methods return the round in which to wake if no mail comes. It counts rounds from its start."""

    def __init__(
        self,
        node: Node,
        flood: Flood,
        tree: Tree | bool,
        patience: int | Callable[[int], int] | None,
        backlog: Sized,
        grain: int,
    ) -> None:
        self.place = Place(node, tree)
        self.verdict: tuple[Any, ...] = ()
        self._node, self._flood, self._backlog = node, flood, backlog
        self._patience, self._grain = patience, grain
        self._start = node.round
        self._busy = self._told = 0
        """The last round in which the subtree is known to have spoken, and what the parent knows of that."""
        self._has_strangers = len(node.peers) > len(node.neighbors)

    def speak(self, said: Any) -> int | None:
        """Broadcast what the flood has `said`, with any news for the tree."""
        place, now = self.place, self._node.round - self._start
        if said is not None and now >= self._busy:
            self._busy = now + self._grain - now % self._grain
        busy = self._busy
        report, wake = (None, None) if place.is_complete else place.grow(now)
        if place.is_complete and place.parent is None:
            patience = self._patience
            wake = place.height + min(
                busy, patience(place.height) if callable(patience) else patience or busy
            )
            if now >= wake:
                self.verdict = (VERDICT, now >= place.height + busy, busy, *place.totals)
                return None
        elif place.is_complete and (report or busy > self._told):
            report, self._told = (SUBTREE, busy, *place.totals) if report else (ACTIVE, busy), busy
        if said is not None or report:
            self._node.broadcast((said, *report) if report else (said,))
        wake = now + 1 if self._backlog else wake
        return None if wake is None else self._start + wake

    def hear(self, inbox: Inbox) -> int | None:
        """Give the flood its part of each message, take the tree's part, and `speak`."""
        heard = {}
        for sender, message in inbox.items():
            if self._has_strangers and sender not in self._node.neighbors:
                continue  # In the clique a flood still keeps to the links.
            if message[0] is not None:
                heard[sender] = message[0]
            if len(message) > 1:
                self._hear_of_tree(sender, message)
        said = self._flood(heard) if heard or self._backlog else None
        return None if self.verdict else self.speak(said)

    def _hear_of_tree(self, sender: int, message: tuple[Any, ...]) -> None:
        place = self.place
        if message[1] == JOIN:
            place.hear_join(sender, message[2], message[3], self._node.round - self._start)
        elif message[1] == VERDICT:
            if sender == place.parent:
                self.verdict = message[1:]
        elif sender in place.children:
            self._busy = max(self._busy, message[2])
            if message[1] == SUBTREE:
                place.add_subtree(*message[3:])


class Place:
    """A node's place in a breadth-first search tree that may still be growing, and its subtree's totals."""

    def __init__(self, node: Node, tree: Tree | bool) -> None:
        self.is_complete = isinstance(tree, Tree)
        self._id = node.id
        self.root = node.id if tree is True else None
        self._reported = self.digest = 0
        if not isinstance(tree, Tree):
            tree = Tree(None, (), 0, 0, 1, node.id.bit_length())
            links = repr((node.id, *node.neighbors.items())).encode()
            self.digest = int.from_bytes(hashlib.blake2b(links, digest_size=_DIGEST_BYTES).digest())
        self.parent, self.depth, self.children = tree.parent, tree.depth, dict.fromkeys(tree.children)
        self.height, self.size, self.id_bits = tree.height, tree.size, tree.id_bits

    @property
    def totals(self) -> tuple[int, int, int, int]:
        return self.height, self.size, self.id_bits, self.digest

    def grow(self, now: int) -> tuple[tuple[Any, ...] | None, int | None]:
        """Return what to report in this round, and a round in which to look again."""
        if self.root is None:
            return None, None
        if now < self.depth + 2:  # By then the children have answered.
            return (JOIN, self.parent, self.root) if now == self.depth else None, self.depth + 2
        self.is_complete = self._reported == len(self.children)
        return (SUBTREE,) if self.is_complete else None, None

    def hear_join(self, sender: int, their_parent: int | None, their_root: int, now: int) -> None:
        if self.root is None:
            self.parent, self.root, self.depth, self.height = sender, their_root, now, now
        elif their_root != self.root:
            refuse_second_root(self.root, their_root)
        elif their_parent == self._id:
            self.children[sender] = None

    def add_subtree(self, height: int, size: int, id_bits: int, digest: int) -> None:
        self._reported += 1
        self.height, self.id_bits = max(self.height, height), max(self.id_bits, id_bits)
        self.size += size
        self.digest ^= digest
