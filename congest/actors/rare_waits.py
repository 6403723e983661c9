"""The rarer ways to wait. They stand apart from `Node`, because no coroutine is ever compiled."""

import types
from collections.abc import Awaitable, Callable, Generator
from typing import Any

from congest.actors.links import Inbox
from congest.actors.port import Port


async def linger(node: int, lingering: set[int], wait: Callable[[], Awaitable[Inbox]]) -> Inbox:
    lingering.add(node)
    try:
        return await wait()
    finally:
        lingering.discard(node)


@types.coroutine
def carry_on(port: Port) -> Generator[Any, None, Inbox]:
    """Wait for the round that it already is."""
    port.is_waiting = False
    yield from ()
    return {}
