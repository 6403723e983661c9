"""What a node awaits. Its coroutine yields `WAIT` to the engine, which resumes it with its inbox.

A compiled install has `wait.c` in place of this, where one object is both fast and lean.
"""

from collections.abc import Callable, Generator
from typing import Any


class _Wait:
    __slots__ = ()

    def __await__(self) -> Generator["_Wait", Any, Any]:
        return (yield self)


class _LeanWait:
    """Slower, but a sleeping node keeps no generator, which is a fifth of its memory."""

    __slots__ = ()

    def __await__(self) -> Any:
        return self

    def __next__(self) -> _Wait:
        return WAIT

    @property
    def send(self) -> Callable[[Any], Any]:
        """A method that raised `StopIteration` itself would leave the node a frame object just as large."""
        waiting = WAIT.__await__()
        next(waiting)
        return waiting.send


WAIT = _Wait()
LEAN_WAIT = _LeanWait()
