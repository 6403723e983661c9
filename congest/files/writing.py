"""Writing a file so that the old one stays until the new one is complete."""

import contextlib
import csv
import io
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from congest.files.guard import StrPath, check_replaceable, descriptor_named
from congest.files.kinds import TABLE, Kind

_FORMULA_START = re.compile(r"\s*[-+=@]|[\t\r]")


def open_in_place(path: StrPath, kind: Kind) -> BinaryIO:
    """Open an output that is read while it grows, or that is no regular file."""
    check_replaceable(path, kind)
    if (descriptor := descriptor_named(path)) is None:
        return open(path, "wb")
    # Opened by name, a file that the shell has redirected to would be emptied, and written at two places.
    if sys.stdout:
        sys.stdout.flush()
    return open(descriptor, "wb", closefd=False)


@contextlib.contextmanager
def replacing(path: Path, kind: Kind) -> Iterator[TextIO]:
    """Yield a file that takes the place of `path` only once it is complete."""
    is_stream = descriptor_named(path) is not None or (path.exists() and not path.is_file())
    try:
        with (open_in_place if is_stream else _beside)(path, kind) as file:
            text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
            yield text
            text.detach()
    except OSError as error:
        if error.errno:  # It would name no file, or the temporary one.
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise


@contextlib.contextmanager
def _beside(path: Path, kind: Kind) -> Iterator[BinaryIO]:
    check_replaceable(path, kind)
    path = path.resolve()
    partial = path.with_name(f".congest-{secrets.token_hex(4)}.tmp")
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], kind: Kind = TABLE) -> None:
    with replacing(path, kind) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(map(_inert, row) for row in rows)


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell
