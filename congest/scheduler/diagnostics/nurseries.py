"""A node that opens a trio nursery on an engine without tasks has opened it in the engine's own task.

trio's state would be corrupt if the node were just stopped, and the caller's whole program would crash.
"""

import contextlib
import types
from collections.abc import Generator, Iterable
from typing import Any

import outcome
import trio

from congest.actors.port import Port
from congest.actors.wait import WAIT


class NurseryWatch:
    """Knows which nurseries of the current task were opened after it was made, and closes them."""

    def __init__(self) -> None:
        self._task = trio.lowlevel.current_task()
        self._own = len(self._task.child_nurseries)

    def opened(self) -> list[trio.Nursery]:
        return self._task.child_nurseries[self._own :]

    @types.coroutine
    def unwind(self, ports: Iterable[Port], request: Any) -> Generator[Any, Any, None]:
        """Close the nurseries by raising in the nodes, which come in the reverse order of running.

        The first waits for trio to serve its `request`, if it has one.
        """
        self.opened()[0].cancel_scope.cancel()
        for port in ports:
            with contextlib.suppress(BaseException):
                while self.opened():
                    if request is None or request is WAIT:
                        request = port.coroutine.throw(BaseException("the run is over"))
                    else:
                        request = (yield from _serve(request)).send(port.coroutine)
            request = None


def _serve(request: Any) -> Generator[Any, Any, outcome.Outcome[Any]]:
    try:
        return outcome.Value((yield request))
    except BaseException as error:
        return outcome.Error(error)
