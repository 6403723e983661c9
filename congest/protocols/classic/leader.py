"""Leader election by flooding."""

from collections.abc import Collection
from typing import Any

from congest.actors import Node


async def elect_leader(node: Node, diameter: int | None = None) -> int:
    """Return the lowest ID of this node's component.

    Cost: n − 1 rounds, or `diameter` if every node knows a better bound on the hop diameter.
    """
    node.assume_lockstep("elect_leader", node.neighbors)
    leader: int = await flood_minimum(
        node, node.id, node.neighbors, node.n - 1 if diameter is None else diameter
    )
    return leader


async def flood_minimum(node: Node, value: Any, trusted: Collection[int], rounds: int) -> Any:
    """Return the least value within `rounds` links, using only those to `trusted` neighbors.

    `None` stands for no value. A node speaks only when it has news, and sleeps otherwise.
    """
    node.assume_lockstep("flood_minimum", trusted)
    end = node.round + rounds
    has_news = value is not None
    while node.round < end:
        if has_news:
            node.broadcast(value)
        heard = [theirs for sender, theirs in (await node.wait(end)).items() if sender in trusted]
        has_news = bool(heard) and (value is None or min(heard) < value)
        if has_news:
            value = min(heard)
    return value
