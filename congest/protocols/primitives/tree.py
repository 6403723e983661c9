"""The breadth-first search tree, which carries everything that is global."""

import functools
from typing import NoReturn

import attrs

from congest.actors import Inbox, Node
from congest.errors import InputError
from congest.protocols.primitives import shapes
from congest.protocols.primitives.timing import sleep_until

_JOIN, _REPORT, _DONE = range(3)


@attrs.frozen
class Tree:
    """One node's place in a rooted tree, and what all its nodes know about it."""

    parent: int | None
    children: tuple[int, ...]
    depth: int
    height: int
    """The largest depth."""
    size: int
    id_bits: int
    """λ: the length of the largest ID."""

    @property
    def is_root(self) -> bool:
        """Whether this node has no parent."""
        return self.parent is None

    @functools.cached_property
    def neighbors(self) -> tuple[int, ...]:
        """The parent and the children."""
        return self.children if self.parent is None else (self.parent, *self.children)


async def build_bfs_tree(node: Node, is_root: bool | None = None) -> Tree:
    """Build a breadth-first search tree from the one root, and detect that it is complete.

    `is_root` defaults to the node's input. A node's parent is its lowest neighbor one level up.
    The network must be connected, and the nodes need not know its size or diameter.

    Cost: 3·height + 2 rounds, and at most three broadcasts per node.
    """
    node.assume_lockstep("build_bfs_tree")
    start = node.round
    parent, root = None, node.id
    inbox: Inbox = {}
    if not (node.input if is_root is None else is_root):
        while not (inbox := await node.wait()):
            pass
        parent = min(inbox)
        root = inbox[parent][2]
    depth = node.round - start
    node.log.info("joined the tree", parent=parent, depth=depth)
    node.draw("BFS tree", link=parent, value=depth, unit="hops", messages=shapes.TREE)
    node.broadcast((_JOIN, parent, root))
    inbox = inbox | await node.next_round() | await node.next_round()
    joins = {sender: message for sender, message in inbox.items() if message[0] == _JOIN}
    for _, _, their_root in joins.values():
        if their_root != root:
            refuse_second_root(root, their_root)
    children = tuple(sender for sender, (_, their_parent, _) in joins.items() if their_parent == node.id)

    height, size, id_bits = depth, 1, node.id.bit_length()
    silent = set(children)
    while silent:
        for sender, message in (await node.wait()).items():
            if sender in silent:
                silent.remove(sender)
                _, their_height, their_size, their_bits = message
                height, size, id_bits = max(height, their_height), size + their_size, max(id_bits, their_bits)

    if parent is not None:
        node.broadcast((_REPORT, height, size, id_bits))
        while (message := (await node.wait()).get(parent)) is None or message[0] != _DONE:
            pass
        _, height, size, id_bits = message
    if children:
        node.broadcast((_DONE, height, size, id_bits))
    await sleep_until(node, node.round + height - depth)
    node.draw(messages=None)
    return Tree(parent, children, depth, height, size, id_bits)


def refuse_second_root(root: int, other: int) -> NoReturn:
    raise InputError(
        f"nodes {root} and {other} are both roots, and a tree has one. "
        "For several sources, build a tree from one of them and pass it as `tree`."
    )
