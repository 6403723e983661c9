"""Common mistakes in a protocol, explained in the user's terms."""

import inspect
import traceback
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from congest.actors.links import Port
from congest.actors.places import at, defining_line, forgotten_await, innermost_line, waiting_line
from congest.errors import ModelViolation, ProtocolError, SimulationError, annotate

_NAMED = 5


def not_a_coroutine(protocol: Any, returned: Any) -> ProtocolError:
    if inspect.isgenerator(returned) or inspect.isasyncgen(returned):
        problem = "the protocol is a generator. Define it with `async def`, and in place of `yield` write"
    else:
        problem = "the protocol is a plain function. Define it with `async def`, and let rounds pass with"
    return ProtocolError(at(defining_line(protocol), f"{problem} `await node.next_round()`."))


def explain_output(port: Port, output: Any, round: int) -> ProtocolError | None:
    if port.unawaited:
        return forgotten_await(*port.unawaited, port.locate(round))
    if inspect.iscoroutine(output):
        output.close()
        advice = f"`await` is missing: the node returned {output.__name__}(…) without running it"
        return ProtocolError(at(defining_line(port.protocol), f"{advice} ({port.locate(round)})."))
    return None


def explain_error(port: Port, error: BaseException, round: int) -> BaseException:
    """Return the exception to raise for one that came out of a node."""
    whereabouts = port.locate(round, error)
    frames = list(traceback.walk_tb(error.__traceback__))
    packages = [str(frame.f_globals.get("__name__")).partition(".")[0] for frame, _ in frames]
    in_asyncio = [package for package in packages if package != "congest"][-1:] == ["asyncio"]
    if isinstance(error, ProtocolError):
        return error
    if port.unawaited:
        explained = forgotten_await(*port.unawaited, whereabouts)
    elif in_asyncio and isinstance(error, RuntimeError | TypeError | SimulationError):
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


def roll_call(ports: Iterable[Port], problem: str, remedy: str) -> str:
    """Say who is stuck, in which phase and at which line. The line that holds the most comes first."""
    by_line: defaultdict[str, list[Port]] = defaultdict(list)
    for port in sorted(ports, key=lambda port: port.id):
        by_line[waiting_line(port.coroutine)].append(port)
    (line, stuck), *others = sorted(by_line.items(), key=lambda item: -len(item[1])) or [("", [])]
    lines = [
        at(line, f"{problem}: {_names(stuck)}."),
        *(at(line, f"also {_names(stuck)}.") for line, stuck in others[:_NAMED]),
    ]
    return "\n".join([*lines, remedy])


def _names(ports: list[Port]) -> str:
    names = [f'{port} in phase "{port.phase}"' if port.phase else str(port) for port in ports[:_NAMED]]
    return ", ".join(names) + (f" and {len(ports) - _NAMED} more" if len(ports) > _NAMED else "") or "no node"
