"""Telling what a file holds from how it starts."""

import os
import re
import zlib

import attrs

_START = 4096


@attrs.frozen
class Kind:
    """Something that congest writes."""

    name: str
    opening: bytes
    """A pattern for the start of the files that such an output may replace."""
    suffixes: tuple[str, ...] = ()

    def fits(self, start: bytes) -> bool:
        return re.match(self.opening, start) is not None


RESULTS = Kind("a sweep's results", rb'\{.*"sweep_format"')
LOG = Kind("a log", rb'\{"kind": ?"run"', (".jsonl", ".jsonl.gz", ".log"))
REPLAY = Kind(
    "a replay", rb"(?s)<!doctype html>.*default-src 'none'; img-src data:; style-src", (".html", ".htm")
)
TABLE = Kind("a table", rb"(source,)?node,distance,parent\b|node,id,output\b|method,.*,status\b", (".csv",))
# A hop set is a graph, and could be the user's own. So no other table replaces one.
HOP_SET = Kind("a hop set", TABLE.opening + rb"|from,to,weight\r\n", (".csv",))
# What matplotlib puts at the start of an SVG, a PNG and a PDF.
FIGURE = Kind(
    "a figure", rb"(?s)(<\?xml|\x89PNG).*Matplotlib|%PDF-1\.\d\n%\xac\xdc \xab\xba", (".svg", ".png", ".pdf")
)
_DOCUMENT = re.compile(rb"<|%PDF|\x89PNG")
# A header that names an end of a link, or a first row that starts with two numbers or ends with a weight.
_EDGE_LIST = re.compile(
    rb"(?i)(#.*\n)*\W*((source|from|src|u|node_?1|start)\w*\W*[,;\t]|\d+[,;\t ]+\d|(.+[,;\t]){2}[\d.]+\s*$)",
    re.MULTILINE,
)


def what_would_be_lost(path: str | os.PathLike[str], kind: Kind) -> str | None:
    """Name what the file holds, unless an output of this kind may take its place.

    It may if that is of the same kind. What is not recognised is kept, unless its name says that it is
    an output of this kind, which the user has since changed.
    """
    start = _read_start(path)
    if kind.fits(start):
        return None
    if os.path.realpath(path).endswith((".py", ".pyw", ".pyi")):
        return "source code"
    if re.fullmatch(rb"\w{0,40}\s*", start):  # Empty, or a placeholder.
        return None
    known = (other.name for other in (RESULTS, LOG, REPLAY, TABLE, FIGURE) if other.fits(start))
    if held := next(known, None):
        return held
    if os.fspath(path).lower().endswith(kind.suffixes) and not (
        _EDGE_LIST.match(start) or _DOCUMENT.match(start)
    ):
        return None
    return f"something other than {kind.name} from congest"


def _read_start(path: str | os.PathLike[str]) -> bytes:
    with open(path, "rb") as file:
        start = file.read(_START)
    if start.startswith(b"\x1f\x8b"):
        try:  # Unlike gzip's reader, this takes the unfinished file of a run that was killed.
            start = zlib.decompressobj(wbits=31).decompress(start, _START)
        except zlib.error:
            return start
    return start.removeprefix(b"\xef\xbb\xbf").lstrip() or start
