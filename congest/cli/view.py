"""`congest view`."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from congest.cli import options
from congest.cli.files import check_destinations, replacing
from congest.cli.terminal import plain_messages, printable, working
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
def log_for_replay(trace: Path | None, view: Path | None) -> Iterator[Path | None]:
    """Yield where to write the log: a passing file if only the replay is wanted."""
    if trace or not view:
        yield trace
        return
    with tempfile.TemporaryDirectory(prefix="congest-") as folder:
        yield Path(folder) / "run.jsonl"
