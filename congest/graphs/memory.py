"""Refusing an input that cannot fit in memory, before it has filled it."""

import contextlib
import math
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from congest.errors import InputError
from congest.launch import launched_rank

# Less than networkx takes for a node and for a weighted link, so that no graph that fits is refused.
_NODE_BYTES = 200
_LINK_BYTES = 230
# The same for a run on a compact graph.
RUNNING_NODE_BYTES = 500
_COMPACT_LINK_BYTES = 16
_NOT_WORTH_ASKING = 32_000_000
_RESERVE = 4_000_000
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")

RoomCheck = Callable[[int, int, str], None]
"""Raises unless so many nodes and links fit. The text says what they are."""


def free_memory() -> float:
    """Return the most that this process could still get, in bytes. Only Linux tells."""
    if sys.platform != "linux":
        return math.inf
    import resource

    own, machine = _sizes("/proc/self/status"), _sizes("/proc/meminfo")
    containers = [int(text) for text in map(_read, _CONTAINER_LIMITS) if text.strip().isdecimal()]
    total = min([machine.get("MemTotal", math.inf), *containers]) + machine.get("SwapTotal", 0)
    room = [total - own.get("RssAnon", 0)]
    for cap, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (most := resource.getrlimit(cap)[0]) != resource.RLIM_INFINITY:
            room.append(most - own.get(used, 0))
    return max(0, min(room))


def shortage(needed: float, what: str) -> str | None:
    """Say so if `what`, which takes at least `needed` more bytes, cannot fit."""
    if needed < _NOT_WORTH_ASKING or needed <= (free := free_memory()):
        return None
    return f"{what} would take at least {_amount(needed)} of memory, and {_amount(free)} is left"


def require_memory(needed: float, what: str) -> None:
    if problem := shortage(needed, what):
        raise InputError(problem)


def require_room_for_graph(nodes: int, links: int, what: str) -> None:
    require_memory(nodes * _NODE_BYTES + links * _LINK_BYTES, what)


def require_room_for_run(nodes: int, links: int, what: str) -> None:
    """For a compact graph. Under MPI it is spread over the memory of many processes."""
    if launched_rank() is None:
        require_memory(nodes * RUNNING_NODE_BYTES + links * _COMPACT_LINK_BYTES, what)


@contextlib.contextmanager
def explaining_lack_of_memory(explanation: Exception) -> Iterator[None]:
    """Raise `explanation` in place of a `MemoryError`, for the sizes that only the attempt can tell."""
    reserve = bytes(_RESERVE)  # Even letting go of memory takes a little.
    try:
        yield
    except Exception as error:
        del reserve
        if not is_lack_of_memory(error):
            raise
        traceback.clear_frames(error.__traceback__)
        raise explanation from None


def refusing_what_does_not_fit(what: str) -> contextlib.AbstractContextManager[None]:
    return explaining_lack_of_memory(InputError(f"{what} does not fit in memory"))


def is_lack_of_memory(error: BaseException) -> bool:
    """trio raises it in a group, or as the cause of an error of its own."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_lack_of_memory, error.exceptions))
    return isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError)


def _amount(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"


def _sizes(path: str) -> dict[str, int]:
    return {name: 1024 * int(size) for name, size in re.findall(r"(\w+):\s+(\d+) kB", _read(path))}


def _read(path: str) -> str:
    try:
        return Path(path).read_text("latin-1")
    except OSError:
        return ""
