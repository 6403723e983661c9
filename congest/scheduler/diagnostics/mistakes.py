"""Common mistakes in a protocol, explained in the user's terms."""

import inspect
import traceback
from collections import defaultdict
from collections.abc import Iterable, Mapping
from types import FrameType
from typing import Any

import attrs

from congest.actors.links import Port
from congest.actors.node import MissingAwait
from congest.errors import ModelViolation, ProtocolError, SimulationError, annotate
from congest.scheduler.diagnostics.lint import find_unawaited_wait
from congest.scheduler.diagnostics.source_lines import (
    at,
    defining_line,
    describe_line,
    innermost_line,
    is_user_code,
    waiting_line,
)

NO_TRIO = (
    "on this engine a node is no trio task: it can await only node.next_round(), node.wait() and other "
    'protocols, and not inside a trio timeout. Use wait(until=...) or max_rounds, or pass engine="trio"'
)
_NAMED = 5


def not_a_coroutine(protocol: Any, returned: Any) -> ProtocolError:
    if inspect.isgenerator(returned) or inspect.isasyncgen(returned):
        problem = "the protocol is a generator. Define it with `async def`, and in place of `yield` write"
    else:
        problem = "the protocol is a plain function. Define it with `async def`, and let rounds pass with"
    return ProtocolError(at(defining_line(protocol), f"{problem} `await node.next_round()`."))


def explain_output(protocol: Any, port: Port, output: Any, round: int) -> ProtocolError:
    """For a node that returned with a wait or a protocol still to be awaited."""
    if port.unawaited:
        return _forgotten_await(protocol, [], port.locate(round))
    output.close()
    advice = f"`await` is missing: the node returned {output.__name__}(…) without running it"
    return ProtocolError(at(defining_line(protocol), f"{advice} ({port.locate(round)})."))


def explain_error(protocol: Any, port: Port, error: BaseException, round: int) -> BaseException:
    """Return the exception to raise for one that came out of a node."""
    whereabouts = port.locate(round, error)
    frames = list(traceback.walk_tb(error.__traceback__))
    packages = [str(frame.f_globals.get("__name__")).partition(".")[0] for frame, _ in frames]
    raiser = next((package for package in reversed(packages) if package != "congest"), None)
    explained: Exception
    if isinstance(error, MissingAwait):
        return _forgotten_await(protocol, frames, whereabouts)
    if isinstance(error, ProtocolError):
        return error
    if port.unawaited:
        explained = _forgotten_await(protocol, frames, whereabouts)
    elif raiser == "trio" and isinstance(error, RuntimeError) and "async context" in str(error):
        explained = SimulationError(at(innermost_line(frames), f"{NO_TRIO} ({whereabouts})."))
    elif raiser == "asyncio" and isinstance(error, RuntimeError | TypeError | SimulationError):
        advice = (
            "a node cannot await asyncio. Its time is rounds: use `await node.wait(until=node.round + k)`"
        )
        explained = ProtocolError(at(innermost_line(frames), f"{advice} ({whereabouts})."))
    elif isinstance(error, AttributeError | TypeError) and "'coroutine'" in str(error):
        advice = "this uses the result of a protocol that was called without `await`"
        explained = ProtocolError(at(innermost_line(frames), f"{advice} ({whereabouts})."))
    else:
        if not isinstance(error, ModelViolation):
            annotate(error, f"Raised in {whereabouts}.")
        return error
    explained.__cause__ = error
    return explained


def _forgotten_await(protocol: Any, frames: list[tuple[FrameType, int]], whereabouts: str) -> ProtocolError:
    advice = "so no round passed. Write `await node.next_round()` or `await node.wait()`"
    found = find_unawaited_wait(
        protocol, [frame.f_code for frame, _ in reversed(frames) if is_user_code(frame)]
    )
    if not found:
        place = innermost_line(frames) or defining_line(protocol)
        return ProtocolError(at(place, f"`await` is missing near this line, {advice} ({whereabouts})."))
    if not found[0].co_flags & inspect.CO_COROUTINE:
        advice += f", and define {found[0].co_name} with `async def`"
    return ProtocolError(at(describe_line(*found), f"`await` is missing, {advice} ({whereabouts})."))


@attrs.frozen
class Waiters:
    """The nodes that wait at one line."""

    named: list[tuple[int, str]]
    """The lowest few, by ID."""
    count: int

    def __add__(self, other: "Waiters") -> "Waiters":
        return Waiters(sorted(self.named + other.named)[:_NAMED], self.count + other.count)

    def __str__(self) -> str:
        more = f" and {self.count - _NAMED} more" if self.count > _NAMED else ""
        return ", ".join(name for _, name in self.named) + more or "no node"


def find_waiters(ports: Iterable[Port]) -> dict[str, Waiters]:
    """Group the ports, which come in ascending order, by the line at which they wait."""
    by_line: defaultdict[str, list[Port]] = defaultdict(list)
    for port in ports:
        by_line[waiting_line(port.coroutine)].append(port)
    return {
        line: Waiters([(port.id, _with_phase(port)) for port in stuck[:_NAMED]], len(stuck))
        for line, stuck in by_line.items()
    }


def roll_call(waiters: Mapping[str, Waiters], problem: str, remedy: str) -> str:
    """Say who is stuck, in which phase and at which line. The line that holds the most comes first."""
    ranked = sorted(waiters.items(), key=lambda item: (-item[1].count, item[1].named))
    (line, stuck), *others = ranked or [("", Waiters([], 0))]
    also = [at(line, f"also {stuck}.") for line, stuck in others[:_NAMED]]
    return "\n".join([at(line, f"{problem}: {stuck}."), *also, remedy])


def _with_phase(port: Port) -> str:
    return f'{port} in phase "{port.phase}"' if port.phase else str(port)
