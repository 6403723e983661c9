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


class MissingAwait(ProtocolError):
    """A node waits again, and has not awaited its last wait. The scheduler adds the line and the advice."""


class WaitInChildTask(ProtocolError):
    """A task that a node has started tries to end the node's round. The scheduler adds the rest."""


class SimulationError(RuntimeError):
    """A run could not finish."""


class ModelViolation(SimulationError):
    """A node broke a rule of the model."""


class Deadlock(SimulationError):
    """Every running node waits for a message, and none can come."""


class RoundLimitExceeded(SimulationError):
    """The run needs more than `max_rounds` rounds."""
