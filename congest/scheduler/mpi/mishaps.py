"""An exception on its way to the other ranks, with its type, notes, cause and traceback."""

import math
import pickle
from typing import Any

import attrs
import tblib
import trio

from congest.errors import SimulationError, annotate

_LONGEST_CHAIN = 10


@attrs.frozen
class Mishap:
    rank: int
    node: int | None
    """The node that raised, if one did."""
    text: str
    pickled: bytes | None = None
    frames: dict[str, Any] | None = None
    notes: tuple[str, ...] = ()
    cause: "Mishap | None" = None
    is_departure: bool = False

    @classmethod
    def of(cls, error: BaseException, rank: int, node: int | None, depth: int = 0) -> "Mishap":
        has_cause = error.__cause__ is not None and depth < _LONGEST_CHAIN
        return cls(
            rank,
            node,
            f"rank {rank} was stopped by {_describe(error)}",
            _pickled(error),
            error.__traceback__ and tblib.Traceback(error.__traceback__).as_dict(),
            tuple(map(str, getattr(error, "__notes__", ()))),
            cls.of(error.__cause__, rank, node, depth + 1) if error.__cause__ and has_cause else None,
        )

    @classmethod
    def departure(cls, rank: int) -> "Mishap":
        return cls(
            rank, None, f"rank {rank} has exited, and every rank must make this call", is_departure=True
        )

    def precedence(self) -> tuple[bool, float, int]:
        """All must hear of a departure. Then the lowest node goes first, as on the other engines."""
        return not self.is_departure, math.inf if self.node is None else self.node, self.rank

    def revive(self) -> BaseException:
        try:
            error = _unpickled(self.pickled or b"")
        except Exception:
            error = SimulationError(self.text)
        for note in self.notes[len(getattr(error, "__notes__", ())) :]:
            annotate(error, note)
        if self.cause:
            BaseException.__setattr__(error, "__cause__", self.cause.revive())
        frames = tblib.Traceback.from_dict(self.frames).as_traceback() if self.frames else None
        return error.with_traceback(frames)


def _describe(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:
        return type(error).__name__


def _pickled(error: BaseException) -> bytes | None:
    if isinstance(error, trio.Cancelled | GeneratorExit):  # They mean something only where they arose.
        return None
    # Pickle calls the class with `args`, which goes wrong for one that builds its own message.
    for form in (error, (type(error), error.args, vars(error))):
        try:
            if _describe(_unpickled(pickled := pickle.dumps(form))) == _describe(error):
                return pickled
        except Exception:
            continue
    return None


def _unpickled(pickled: bytes) -> BaseException:
    form = pickle.loads(pickled)
    if isinstance(form, BaseException):
        return form
    kind, arguments, fields = form
    error: BaseException = kind.__new__(kind, *arguments)
    vars(error).update(fields)
    return error
