"""What the commands that run a user's protocol share: its inputs and its errors."""

import ast
import contextlib
import traceback
from collections.abc import Iterator
from typing import Any

import typer

from congest.cli.terminal import say
from congest.errors import InputError, ModelViolation, SimulationError
from congest.graphs.memory import is_lack_of_memory
from congest.scheduler.diagnostics.source_lines import is_user_code


@contextlib.contextmanager
def protocol_traceback() -> Iterator[None]:
    """Show an error of the user's code as Python would, without the simulator's frames."""
    try:
        yield
    except Exception as error:
        if is_lack_of_memory(error):
            raise  # The line that asked last is seldom the one to blame.
        if isinstance(error, InputError | SimulationError) and not isinstance(error, ModelViolation):
            raise
        frames = [pair for pair in traceback.walk_tb(error.__traceback__) if is_user_code(pair[0])]
        while frames and frames[0][0].f_globals["__name__"] == "__main__":
            del frames[0]
        if isinstance(error, OSError) and not frames:  # Such as a full disk under a sweep's results.
            raise
        for text in [
            *traceback.StackSummary.extract(frames).format(),
            *traceback.format_exception_only(error),
        ]:
            for line in text.rstrip().split("\n"):
                say(line)
        raise typer.Exit(2 if isinstance(error, SyntaxError) else 1) from None


def parse_input(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    try:
        parsed = ast.literal_eval(value) if equals else True
    except (ValueError, SyntaxError, TypeError):
        parsed = {"true": True, "false": False, "null": None}.get(value, value)
    return name, parsed
