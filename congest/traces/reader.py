"""Read a log lazily."""

import contextlib
import gzip
import json
import os
import zlib
from collections.abc import Iterator
from typing import Any

import networkx as nx

from congest.errors import InputError
from congest.graphs.names import find_node
from congest.traces.records import (
    EndRecord,
    Record,
    RoundRecord,
    RunRecord,
    Timed,
    from_line,
    label_text,
    to_line,
)
from congest.traces.selection import Selection
from congest.traces.values import plain
from congest.traces.writer import FORMAT


def read_trace(path: str | os.PathLike[str]) -> "Trace":
    """Open a log, plain or compressed. Iterating over it yields typed records, one line at a time."""
    return Trace(path)


class Trace:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        with contextlib.closing(self._lines()) as lines:
            first = next(lines, b"")
        try:
            version = json.loads(first)["format"]
        except (ValueError, KeyError, TypeError, RecursionError):
            version = None
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"{self.path} has log format {version}, and only up to {FORMAT} is known: upgrade congest"
            )
        try:
            header = self._parse(1, first)
        except InputError:
            header = None
        if not isinstance(header, RunRecord):
            raise InputError(f"{self.path} is not a log of congest: it does not start with a whole run line")
        self.header = header

    def __iter__(self) -> Iterator[Record]:
        """The last record is always an `EndRecord`."""
        rounds = messages = bits = 0
        for number, line in enumerate(self._lines(), 1):
            if line.isspace():
                continue
            try:
                record = self._parse(number, line)
            except InputError:
                if line.endswith(b"\n"):
                    raise
                break  # The run was killed in the middle of this line.
            yield record
            if isinstance(record, EndRecord):
                return
            if isinstance(record, RoundRecord):
                rounds, messages, bits = record.round, messages + record.messages, bits + record.bits
        yield EndRecord(status="truncated", rounds=rounds, messages=messages, bits=bits)

    def select(
        self,
        *,
        node: Any = None,
        phase: str | None = None,
        rounds: tuple[int | None, int | None] = (None, None),
    ) -> Iterator[Timed]:
        """Yield the records of a node, a phase and a range of rounds, which includes both ends.

        `node` is a label or a name, as text or as it is in the graph.
        """
        selection = Selection(None, None if phase is None else [phase], rounds[0] or 0, rounds[1])
        wanted = None if node is None else self.find_node(node)
        for record in self:
            if isinstance(record, Timed):
                if selection.last_round is not None and record.round > selection.last_round:
                    return
                involved = getattr(record, "node", None), getattr(record, "to", None)
                if selection.has_time(record.round, record.phase) and (wanted is None or wanted in involved):
                    yield record

    def find_node(self, name: Any) -> int:
        """Return the ID that the log uses for a node."""
        ids = {}
        graph: nx.Graph[str] = nx.Graph()
        for node in self.header.graph["nodes"]:
            label = node["label"]
            if label == plain(name) and type(label) is type(plain(name)):
                return node["id"]  # type: ignore[no-any-return]
            text = label_text(label)
            ids[text] = node["id"]
            graph.add_node(text, **({"label": node["name"]} if "name" in node else {}))
        return ids[str(find_node(graph, str(name)))]  # type: ignore[no-any-return]

    def to_pandas(self, kind: str | None = None) -> Any:
        """Return a DataFrame with a row for each record of one kind, or of every kind but run and end."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install pandas") from None
        kinds = ("phase", "round", "node", "message", "fault") if kind is None else (kind,)
        return pandas.DataFrame([to_line(record) for record in self if record.kind in kinds]).convert_dtypes()

    def _lines(self) -> Any:
        try:
            with open(self.path, "rb") as file:
                yield from gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        except EOFError:
            return  # A compressed log of a run that was killed.
        except (OSError, zlib.error) as error:
            raise InputError(
                f"{self.path}: {str(getattr(error, 'strerror', None) or error).lower()}"
            ) from None

    def _parse(self, number: int, line: bytes) -> Record:
        try:
            return from_line(json.loads(line))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{self.path}: line {number} is not a record: {line[:60]!r}") from None
