"""One log, or two side by side, as a web page that needs no server and no network."""

import html
import importlib.resources
import os
import re
from pathlib import Path

from congest.files import replacing
from congest.files.guard import check_replaceable
from congest.files.kinds import REPLAY
from congest.traces.layout import Places
from congest.traces.page_data import PageData
from congest.traces.reader import Trace

PAGE_BYTES = 19_000_000
_SCRIPTS = ("colours", "run", "clock", "pens", "map", "pane", "timeline", "inspector", "main")


def write_replay(
    log: str | os.PathLike[str], page: str | os.PathLike[str], *, beside: str | os.PathLike[str] | None = None
) -> None:
    """Turn the `log` of a run into a replay: one web `page` that needs no server and no network.

    With the log of a second run `beside` it, the page shows both on one clock. The replay has steps,
    layers and explanations if the run had `trace_level="nodes"`, and with "messages" also what each
    message says. An existing file is replaced only if it is a replay.
    """
    check_replaceable(page, REPLAY, os.fspath(page))
    text = render_page(Trace(log), beside=None if beside is None else Trace(beside))
    with replacing(Path(page), REPLAY) as file:
        file.write(text)


def render_page(trace: Trace, page_bytes: int = PAGE_BYTES, *, beside: Trace | None = None) -> str:
    folder = importlib.resources.files("congest.traces") / "page"
    traces, places = [trace, *([beside] if beside else [])], Places()
    runs = [PageData(each, places, page_bytes // len(traces)).as_json() for each in traces]
    parts = {
        "title": html.escape(trace.header.graph.get("name") or "congest replay"),
        "style": (folder / "page.css").read_text("utf-8"),
        "script": "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS),
        "data": f"[{','.join(runs)}]",
    }
    # In one pass, so that nothing inside a part is taken for a placeholder.
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], (folder / "page.html").read_text("utf-8"))
