"""Running a protocol of unknown length until the tree confirms that it is over."""

import operator
from collections.abc import Awaitable, Callable

from congest.actors import Node
from congest.protocols.primitives.casts import aggregate
from congest.protocols.primitives.tree import Tree


async def until_settled(
    node: Node, tree: Tree, work: Callable[[int], Awaitable[bool]], length: int = 1
) -> None:
    """Alternate between `work(end)`, which returns whether more is left, and a check over the tree.

    The first stretch has `length` rounds, and each is twice as long as the last. Work that takes T
    rounds so costs at most 2·T + 2·height·(log₂ T + 3), or length + 2·height if it fits the first.
    """
    while await aggregate(node, tree, await work(node.round + length), operator.or_):
        length = max(2 * length, 2 * tree.height)
