"""The exceptions that congest raises on purpose."""

import contextlib


def annotate(error: BaseException, note: str) -> None:
    """Add a note to a user's exception, unless it is frozen."""
    with contextlib.suppress(AttributeError):
        error.add_note(note)


class InputError(ValueError):
    """A graph, file or argument cannot be used. The message names the cause."""


class ProtocolError(InputError, TypeError):
    """A protocol is written in a way that cannot run, such as with a missing `await`."""


class SimulationError(RuntimeError):
    """A run could not finish."""


class ModelViolation(SimulationError):
    """A node broke a rule of the model."""


class Deadlock(SimulationError):
    """Every running node waits for a message, and none can come."""


class RoundLimitExceeded(SimulationError):
    """The run needs more than `max_rounds` rounds."""
