"""Keeping nodes in step."""

from congest.actors import Node


async def sleep_until(node: Node, round: int) -> None:
    """Wait for `round`, ignoring every message until then."""
    while node.round < round:
        await node.wait(round)
