"""What an engine is."""

from collections.abc import Awaitable, Callable, Hashable, Iterable, Mapping
from typing import Any

import attrs

from congest.actors.links import Transport
from congest.scheduler.group import Group, OneProcess
from congest.scheduler.network import Network
from congest.scheduler.rounds import Rounds


@attrs.frozen
class Engine:
    """A way to step nodes, and a transport behind their links. The rest of a run is the same on all."""

    connect: Callable[[Network, Mapping[str, Any]], tuple[Iterable[Hashable], Transport]]
    """Given the run's settings too, it returns the labels of this process's nodes, and their transport."""
    drive: Callable[[Rounds], Awaitable[None]]
    """Plays all rounds under trio."""
    play: Callable[[Rounds], None] | None = None
    """The same without an event loop, if the engine can do without."""
    group: Group = attrs.Factory(OneProcess)
