"""The one guard against an output that would replace something that the user needs."""

import contextlib
import contextvars
import os
import re
import stat
import sys
from collections.abc import Hashable, Iterator

from congest.errors import InputError
from congest.files.kinds import Kind, what_would_be_lost

StrPath = str | os.PathLike[str]


class Guard:
    """The files that one command reads and writes, by identity. Whichever comes second is refused."""

    def __init__(self) -> None:
        self._inputs: dict[Hashable, str] = {}
        self._outputs: dict[Hashable, str] = {}

    def add_input(self, file: StrPath | int, name: str) -> None:
        if (identity := _identity(file)) is not None:
            if identity in self._outputs:
                raise InputError(f"{self._outputs[identity]} would overwrite {name}")
            self._inputs.setdefault(identity, name)

    def add_output(self, file: StrPath | int, name: str) -> None:
        if (identity := _identity(file)) is None:
            return
        if identity in self._inputs:
            raise InputError(f"{name} would overwrite {self._inputs[identity]}")
        if not isinstance(file, int) and descriptor_named(file) is not None:
            return  # It is written through the descriptor, after whatever else goes there.
        if identity in self._outputs:
            raise InputError(f"{name} would overwrite the file for {self._outputs[identity]}")
        self._outputs[identity] = name


_current = contextvars.ContextVar[Guard | None]("guard", default=None)


@contextlib.contextmanager
def guarding() -> Iterator[Guard]:
    """Yield a guard that hears of every file that is read in the block."""
    token = _current.set(guard := Guard())
    try:
        yield guard
    finally:
        _current.reset(token)


def note_input(path: StrPath) -> None:
    """Tell the command's guard, if there is one, of a file that is read. "-" is standard input."""
    if (guard := _current.get()) is None:
        return
    if os.fspath(path) != "-":
        if os.path.exists(path):
            guard.add_input(path, f"the input {os.fspath(path)}")
    elif (descriptor := descriptor_of(sys.stdin)) is not None:
        guard.add_input(descriptor, "the file on standard input")


def check_replaceable(path: StrPath, kind: Kind, name: str | None = None) -> None:
    """Refuse to replace a file by one of another kind. Pipes and devices hold nothing to lose."""
    if descriptor_named(path) is None and os.path.isfile(path) and (held := what_would_be_lost(path, kind)):
        raise InputError(
            f"{name or os.fspath(path)} holds {held}, and would be overwritten: "
            "choose another name, or delete the file first"
        )


def descriptor_named(path: StrPath) -> int | None:
    """Return the descriptor that a path such as /dev/stdout stands for."""
    match = re.fullmatch(r"/dev/std(out|err)|/(?:dev|proc/self)/fd/([1-9]\d{0,8})", os.path.abspath(path))
    return (int(match[2]) if match[2] else 1 if match[1] == "out" else 2) if match else None


def descriptor_of(stream: object) -> int | None:
    """A standard stream may be closed, or be replaced by one in memory."""
    try:
        return int(stream.fileno())  # type: ignore[attr-defined]
    except (AttributeError, OSError, ValueError):
        return None


def _identity(file: StrPath | int) -> Hashable | None:
    """Equal for all links to a file and all spellings of its path. `None` for a device, which is shared."""
    try:
        status = os.stat(file)
    except OSError:
        return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return None
    if not status.st_ino and not isinstance(file, int):  # Some network drives number no files.
        return os.path.normcase(os.path.realpath(file))
    return status.st_dev, status.st_ino
