"""Standard output and error when their reader has left or their disk is full."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

from congest.errors import SimulationError

CLOSED_PIPE = 141
"""The status that a shell gives to a command that SIGPIPE has ended."""


class OutputLost(SimulationError):
    """Nothing more can be printed, and the command has nothing else to give."""


class _Outlet(io.FileIO):
    """Keeps its first failure, and from then on discards what is written."""

    failure: OSError | None = None
    stops_command = False

    def write(self, data: Any) -> int:
        if self.failure is None:
            try:
                return super().write(data)
            except OSError as error:
                self.failure = error
                if self.stops_command:
                    raise OutputLost(f"cannot write to standard output: {error.strerror}") from None
        return len(data)


_outlets: dict[str, _Outlet] = {}


@contextlib.contextmanager
def watching() -> Iterator[None]:
    """Put around the whole program, which it ends. A failed stream becomes an exit status."""
    for name in ("stdout", "stderr"):
        _watch(name)
    if output := _outlets.get("stdout"):
        output.stops_command = True
    status = None
    try:
        yield
    except SystemExit as ending:
        status = ending.code
    except OutputLost:
        pass
    finally:
        outlast_reader()
        with contextlib.suppress(ValueError):  # A protocol may have closed it.
            sys.stdout.flush()
    if output and isinstance(output.failure, BrokenPipeError):
        status = status or CLOSED_PIPE
    elif output and output.failure:
        print(f"error: cannot write to standard output: {output.failure.strerror}", file=sys.stderr)
        status = status or 1
    sys.exit(status or 0)


def outlast_reader() -> None:
    """Let the command go on if standard output fails, because it has files to write."""
    if output := _outlets.get("stdout"):
        output.stops_command = False


def _watch(name: str) -> None:
    stream = getattr(sys, name)
    if stream is None:  # The shell has closed it.
        outlet = _outlets[name] = _Outlet(os.open(os.devnull, os.O_WRONLY), "w", closefd=False)
        outlet.failure = OSError(errno.EBADF, "it is closed")
        setattr(sys, name, io.TextIOWrapper(outlet, "utf-8", "backslashreplace"))
    elif stream is getattr(sys, f"__{name}__") and not stream.isatty():  # Windows' console needs its own.
        stream.flush()
        outlet = _outlets[name] = _Outlet(stream.fileno(), "w", closefd=False)
        buffer: Any = outlet if stream.write_through else io.BufferedWriter(outlet)
        buffering = {"line_buffering": stream.line_buffering, "write_through": stream.write_through}
        setattr(sys, name, io.TextIOWrapper(buffer, stream.encoding, stream.errors, **buffering))
