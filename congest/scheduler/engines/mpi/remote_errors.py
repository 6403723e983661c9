"""An exception on its way to the other ranks, with its type, notes, cause and traceback."""

import contextlib
import math
import pickle
from typing import Any

import attrs
import tblib
import trio

from congest.errors import SimulationError, annotate

_LONGEST_CHAIN = 10


class CancelledElsewhere(SimulationError):
    """What the other ranks raise when one is cancelled."""


@attrs.frozen
class RemoteError:
    """An exception in a form that always pickles. `revive` makes it one again."""

    rank: int
    node: int | None
    """The node that raised, if one did."""
    text: str
    pickled: bytes = b""
    frames: dict[str, Any] | None = None
    notes: tuple[str, ...] = ()
    earlier: tuple[str, "RemoteError"] | None = None
    """Its `__cause__` or its `__context__`."""
    is_departure: bool = False

    @classmethod
    def of(cls, error: BaseException, rank: int, node: int | None, depth: int = 0) -> "RemoteError":
        text = f"rank {rank} was stopped by {_describe(error)}"
        if isinstance(error, trio.Cancelled | GeneratorExit):  # They mean something only where they arose.
            error = CancelledElsewhere(text)
        link = "__cause__" if error.__suppress_context__ else "__context__"
        earlier = getattr(error, link) if depth < _LONGEST_CHAIN else None
        return cls(
            rank,
            node,
            text,
            _pickled(error),
            error.__traceback__ and tblib.Traceback(error.__traceback__).as_dict(),
            tuple(map(str, getattr(error, "__notes__", ()))),
            None if earlier is None else (link, cls.of(earlier, rank, node, depth + 1)),
        )

    @classmethod
    def departure(cls, rank: int) -> "RemoteError":
        return cls(
            rank, None, f"rank {rank} has exited, and every rank must make this call", is_departure=True
        )

    def precedence(self) -> tuple[bool, float, int]:
        """All must hear of a departure. Then the lowest node goes first, as on the other engines."""
        return not self.is_departure, math.inf if self.node is None else self.node, self.rank

    def revive(self) -> BaseException:
        try:
            error = _unpickled(self.pickled)
        except Exception:
            error = SimulationError(self.text)
        for note in self.notes[len(getattr(error, "__notes__", ())) :]:
            annotate(error, note)
        if self.earlier:
            BaseException.__setattr__(error, self.earlier[0], self.earlier[1].revive())
        frames = tblib.Traceback.from_dict(self.frames).as_traceback() if self.frames else None
        return error.with_traceback(frames)


def _describe(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:
        return type(error).__name__


def _pickled(error: BaseException) -> bytes:
    with contextlib.suppress(Exception):
        if _describe(pickle.loads(pickled := pickle.dumps(error))) == _describe(error):
            return pickled
    # Pickle cannot find a local class, and goes wrong for one that builds its own message.
    fields = {name: _portable(value) for name, value in vars(error).items()}
    return pickle.dumps((_full_name(type(error)), tuple(map(_portable, error.args)), fields))


def _portable(value: Any) -> Any:
    try:
        return pickle.loads(pickle.dumps(value))
    except Exception:
        return repr(value)


def _unpickled(pickled: bytes) -> BaseException:
    form = pickle.loads(pickled)
    if isinstance(form, BaseException):
        return form
    name, arguments, fields = form
    # All ranks run the same script, so this one has most likely defined the class too.
    kinds: list[type[BaseException]] = [BaseException]
    for kind in kinds:
        kinds += kind.__subclasses__()
    kind = next(kind for kind in reversed(kinds) if _full_name(kind) == name)
    error = kind.__new__(kind, *arguments)
    vars(error).update(fields)
    return error


def _full_name(kind: type) -> tuple[str, str]:
    return kind.__module__, kind.__qualname__
