"""Running a flood until it settles, with the news of that riding in the flood's own messages."""

from collections.abc import Callable, Sized
from typing import Any, NamedTuple

from congest.actors import Node
from congest.protocols.primitives.packing import room_after
from congest.protocols.primitives.timing import sleep_until
from congest.protocols.primitives.tree import Tree
from congest.protocols.primitives.watcher import ACTIVE, Flood, Watcher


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
    watcher = Watcher(node, flood, tree, patience, backlog, grain)
    wake = watcher.speak(said)
    while not watcher.verdict:
        wake = watcher.hear(await node.wait(wake))

    place = watcher.place
    if place.children:
        node.broadcast((None, *watcher.verdict))
    _, has_settled, busy, height, size, id_bits, digest = watcher.verdict
    await sleep_until(node, node.round + height - place.depth)
    tree = Tree(place.parent, tuple(place.children), place.depth, height, size, id_bits)
    return Watched(bool(has_settled), busy, tree, place.root, digest)


def room_in_flood(node: Node, rounds: int) -> float:
    """Return the bits for the items of a tuple that a flood says, on a given tree and within `rounds`."""
    return room_after(node, ((), ACTIVE, rounds))
