"""Running a flood until it settles, with the news of that riding in the flood's own messages."""

import hashlib
from collections.abc import Callable, Sized
from typing import Any, NamedTuple

from congest.actors import Inbox, Node
from congest.protocols.primitives.packing import room_after
from congest.protocols.primitives.timing import sleep_until
from congest.protocols.primitives.tree import Tree, refuse_second_root

_JOIN, _SUBTREE, _ACTIVE, _VERDICT = range(4)
_DIGEST_BYTES = 3

Flood = Callable[[Inbox], Any]
"""Given what some neighbors have said, it returns what to say next, or `None`."""


class Watched(NamedTuple):
    """How a flood ended. All nodes learn the same, each with its own place in the tree."""

    has_settled: bool
    busy_rounds: int
    """The rounds in which the flood spoke, as far as the root had heard."""
    tree: Tree
    root: int | None
    digest: int
    """If the tree was built on the way, its root, and a digest of all links and their weights."""


async def watch(
    node: Node,
    flood: Flood,
    said: Any,
    tree: Tree | bool,
    patience: int | Callable[[int], int] | None = None,
    *,
    backlog: Sized = (),
    grain: int = 1,
) -> Watched:
    """Run a flood, in which this node starts with `said`, until it is silent or takes too long.

    `tree` is a tree to use, or whether this node is the root of one that grows alongside. Each node
    passes up the last round in which its subtree spoke. So the root knows of all rounds but the last
    `height`, and a silent one among those is the end. It gives up after `patience` rounds, which may be a
    function of the height. While `backlog` is not empty, the flood is asked in every round. Reports are
    rounded up to a multiple of `grain`, which makes them that much rarer.

    Cost for T rounds of the flood: T + 2·height + grain − 1, and at least 3·height + 2 if the tree is built.
    """
    node.assume_lockstep("a watched flood", node.neighbors)
    start, neighbors = node.round, node.neighbors
    place = _Place(node, tree)
    busy = told = 0
    verdict = None
    while not verdict:
        now = node.round - start
        if said is not None and now >= busy:
            busy = now + grain - now % grain
        report, wake = (None, None) if place.is_complete else place.grow(now)
        if place.is_complete and place.parent is None:
            allowed = patience(place.height) if callable(patience) else patience or busy
            wake = place.height + min(busy, allowed)
            if now >= wake:
                verdict = (_VERDICT, now >= place.height + busy, busy, *place.totals)
                break
        elif place.is_complete and (report or busy > told):
            report, told = (_SUBTREE, busy, *place.totals) if report else (_ACTIVE, busy), busy
        if said is not None or report:
            node.broadcast((said, *report) if report else (said,))

        heard = {}
        wake = now + 1 if backlog else wake
        for sender, message in (await node.wait(None if wake is None else start + wake)).items():
            if sender not in neighbors:  # In the clique a flood still keeps to the links.
                continue
            if message[0] is not None:
                heard[sender] = message[0]
            if len(message) == 1:
                continue
            if message[1] == _JOIN:
                place.hear_join(sender, message[2], message[3], node.round - start)
            elif message[1] == _VERDICT:
                verdict = message[1:] if sender == place.parent else verdict
            elif sender in place.children:
                busy = max(busy, message[2])
                if message[1] == _SUBTREE:
                    place.add_subtree(*message[3:])
        said = flood(heard) if heard or backlog else None

    if place.children:
        node.broadcast((None, *verdict))
    _, has_settled, busy, height, size, id_bits, digest = verdict
    await sleep_until(node, node.round + height - place.depth)
    tree = Tree(place.parent, tuple(place.children), place.depth, height, size, id_bits)
    return Watched(bool(has_settled), busy, tree, place.root, digest)


def room_in_flood(node: Node, rounds: int) -> float:
    """Return the bits for the items of a tuple that a flood says, on a given tree and within `rounds`."""
    return room_after(node, ((), _ACTIVE, rounds))


class _Place:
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
            return (_JOIN, self.parent, self.root) if now == self.depth else None, self.depth + 2
        self.is_complete = self._reported == len(self.children)
        return (_SUBTREE,) if self.is_complete else None, None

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
