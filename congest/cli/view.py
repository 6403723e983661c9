"""`congest view`."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from congest.cli import options
from congest.cli.files import check_destinations
from congest.cli.report import print_facts
from congest.cli.terminal import plain_messages, printable, working
from congest.errors import SimulationError
from congest.files import replacing
from congest.traces.reader import Trace
from congest.traces.replay import render_page


def command(
    log: options.LogFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.html", help="By default beside the log.")
    ] = None,
) -> None:
    """Turn a log into a replay: one web page that needs no server and no network."""
    with plain_messages():
        trace = Trace(log)
        output = output or log.with_name(log.name.removesuffix(".gz").removesuffix(".jsonl") + ".html")
        check_destinations(str(log), output=output)
        write_replay(trace, output)
        print(printable(output.absolute()))


def write_replay(trace: Trace, path: Path) -> None:
    with working("drawing the replay"):
        page = render_page(trace)
    with replacing(path) as file:
        file.write(page)


@contextlib.contextmanager
def replaying(trace: Path | None, view: Path | None, *, quietly: bool, writes: bool) -> Iterator[Path | None]:
    """Yield where to write the log, and make the replay from it: also of a run that failed."""
    if view is None or not writes:
        yield trace or view  # A rank that writes nothing must still know that there is a log.
        return
    with tempfile.TemporaryDirectory(prefix="congest-") as folder:
        log = trace or Path(folder) / "run.jsonl"
        before = _last_written(log)
        try:
            yield log
        except (SimulationError, typer.Exit):
            if _last_written(log) != before:
                write_replay(Trace(log), view)
            raise
        write_replay(Trace(log), view)
    if not quietly:
        print_facts([("Replay", str(view.absolute()))])


def _last_written(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.is_file() else None
