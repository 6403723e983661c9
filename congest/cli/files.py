"""The files that a command writes: checked before the work, and written before the report."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from congest.cli import streams
from congest.errors import InputError
from congest.files.guard import StrPath, check_replaceable, descriptor_of, guarding, note_input
from congest.files.kinds import RESULTS, Kind


@contextlib.contextmanager
def writing(*inputs: StrPath, checks: bool = True, **outputs: tuple[Path | None, Kind]) -> Iterator[None]:
    """Refuse the outputs, given by option, that could not be written or would destroy something.

    `inputs` are the files that the command line names. Others are refused when the block reads them.
    A rank of MPI that writes nothing `checks` nothing, since it may see other folders.
    """
    given = {f"--{option} {path}": (path, kind) for option, (path, kind) in outputs.items() if path}
    with guarding() as guard:
        if given:
            streams.outlast_reader()
        if given and checks:
            for stream, name in ((sys.stdout, "standard output"), (sys.stderr, "standard error")):
                if (descriptor := descriptor_of(stream)) is not None:
                    with contextlib.suppress(InputError):  # The two may share a file.
                        guard.add_output(descriptor, name)
            for file in inputs:
                note_input(file)
            for name, (path, kind) in given.items():
                _check_writable(name, path)
                guard.add_output(path, name)
                if kind is not RESULTS:  # A sweep only appends, and its reader says what is wrong.
                    check_replaceable(path, kind, name)
        yield


def _check_writable(name: str, path: Path) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        if not os.path.isdir(folder):
            raise InputError(f"{name}: the folder {path.parent} does not exist") from None
    except OSError as error:
        raise InputError(f"{name}: {str(error.strerror).lower()}") from None
    if path.is_dir():
        raise InputError(f"{name} is a folder")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(f"{name}: permission denied")


@contextlib.contextmanager
def after_writing(*writers: Callable[[], None] | None) -> Iterator[None]:
    """Write the files, and then run the block, which reports. One that fails does not cost the others."""
    failures: list[Exception] = []
    for write in filter(None, writers):
        try:
            write()
        except (InputError, OSError) as failure:
            failures.append(failure)
    yield
    if failures:  # A closed pipe ends the command in silence, so any other failure goes first.
        raise min(failures, key=lambda failure: isinstance(failure, BrokenPipeError))
