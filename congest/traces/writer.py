"""Write a run's log. `docs/logs.md` describes the lines."""

import os
from operator import itemgetter
from typing import Any

import structlog

from congest.errors import InputError
from congest.traces.values import plain

FORMAT = 1
_RESERVED = frozenset({"kind", "round", "node", "phase", "level"})


class TraceWriter:
    """Streams lines to a file without touching the application's structlog configuration."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        try:
            self._file = open(path, "w", encoding="utf-8", newline="\n")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"cannot write the log {os.fspath(path)}: {error.strerror}") from None
        self._render = structlog.processors.JSONRenderer(separators=(",", ":"), allow_nan=False)
        self._events: list[dict[str, Any]] = []
        self._phase: str | None = None

    def start(self, **header: Any) -> None:
        self._write({"kind": "run", "format": FORMAT, **plain(header)})

    def hold_event(self, event: tuple[int, str, str, dict[str, Any]]) -> None:
        """Keep a node's event until the round ends: engines run the nodes in different orders."""
        node, phase, level, fields = event
        # Copy the values now, because the node may change them before the round is over.
        own = {f"{key}_" if key in _RESERVED else key: plain(value) for key, value in fields.items()}
        self._events.append({"node": node, "phase": phase, "level": level, **own})

    def write_events(self, round: int) -> None:
        for event in sorted(self._events, key=itemgetter("node")):
            self._write({"kind": "node", "round": round, **event})
        self._events.clear()

    def write_round(self, round: int, phase: str, messages: int, bits: int, active: int) -> None:
        if phase != self._phase:
            self._phase = phase
            self._write({"kind": "phase", "round": round, "phase": phase})
        counts = {"messages": messages, "bits": bits, "active": active}
        self._write({"kind": "round", "round": round, "phase": phase, **counts})

    def finish(self, **summary: Any) -> None:
        with self._file:
            self._write({"kind": "end", **plain(summary)})

    def _write(self, line: dict[str, Any]) -> None:
        self._file.write(f"{self._render(None, 'info', line)!s}\n")
