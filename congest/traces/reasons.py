"""Why a node has its estimate, pieced together from what the shortest paths protocols log."""

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from congest.errors import InputError
from congest.traces.records import NodeRecord


def is_for_explaining(record: NodeRecord) -> bool:
    """Whether the event is one of the long tables that are logged only for this."""
    return record.level == "debug" and record.event in (
        "routes measured",
        "centers solved",
        "shortcuts taken",
    )


class Moment(NamedTuple):
    phase: str
    round: int


class Stop(NamedTuple):
    """A center has two distances: the one found on the overlay, and its own estimate, which may be lower."""

    node: int
    is_on_overlay: bool = False


class Reason(NamedTuple):
    """The last step towards a stop, in IDs and scaled weights."""

    kind: str
    start: Stop
    path: tuple[int, ...]
    distances: tuple[Any, Any]
    """At its start and its end."""
    learned: Moment


class _Estimate(NamedTuple):
    distance: Any
    parent: int | None
    center: int | None
    learned: Moment


class _Route(NamedTuple):
    distance: int
    via: int | None
    learned: Moment


class Reasons:
    """Hears a run's events in order. `sources` are those that some protocols know only by their turn."""

    def __init__(self, sources: Sequence[int] = ()) -> None:
        self._sources = sources
        self._turns: dict[int, int] = {}
        # These four are by source, which is `None` where the protocol names none.
        self._estimates: defaultdict[int | None, dict[int, _Estimate]] = defaultdict(dict)
        self._first_estimates: defaultdict[int | None, dict[int, _Estimate]] = defaultdict(dict)
        self._solved: defaultdict[int | None, dict[int, int]] = defaultdict(dict)
        self._shortcuts: defaultdict[tuple[int | None, int], list[tuple[list[int], int]]] = defaultdict(list)
        self._routes: defaultdict[int, dict[int, _Route]] = defaultdict(dict)
        self._shortcuts_made: dict[tuple[int, int], tuple[int, Moment]] = {}

    def __bool__(self) -> bool:
        return any(self._estimates.values())

    def source_of(self, record: NodeRecord) -> int | None:
        """Return the source that an estimate is from, if the event or an earlier one says."""
        match record.fields:
            case {"source": int(source)}:
                return source
            case {"turn": int(turn)} if 0 <= turn < len(self._sources):
                return self._sources[turn]
        return self._turns.get(record.node)

    def hear(self, record: NodeRecord) -> None:
        # A user's protocol may give one of these names to an event of another form.
        with contextlib.suppress(TypeError, ValueError, IndexError):
            self._hear(record)

    def _hear(self, record: NodeRecord) -> None:
        node, now = record.node, Moment(record.phase, record.round)
        match record.event, record.fields:
            case "turn begun", _ if (source := self.source_of(record)) is not None:
                self._turns[node] = source
            case (
                "estimate set" | "estimate lowered" | "parent found",
                {"estimate": int(distance) | float(distance), "by": int() | None as parent},
            ):
                source = self.source_of(record)
                estimate = _Estimate(distance, parent, record.fields.get("via_center"), now)
                self._estimates[source][node] = estimate
                if record.event == "estimate set":
                    self._first_estimates[source][node] = estimate
            case "routes measured", {"routes": [*routes], "clock": int(clock)}:
                known = self._routes[node]
                for center, distance, via, round in routes:
                    if center not in known or known[center][:2] != (distance, via):
                        # Inside another protocol a node has a clock of its own, which is not the log's.
                        learned = Moment(record.phase, round) if clock == record.round else now
                        known[center] = _Route(distance, via, learned)
            case "centers solved", {"distances": [*distances]}:
                for source, center, distance in distances:
                    self._solved[source][center] = min(distance, self._solved[source].get(center, distance))
            case "shortcuts taken", {"shortcuts": [*shortcuts]}:
                for source, walk, length in shortcuts:
                    self._shortcuts[source, walk[0]].append((walk, length))
            case "hop set", {"link": [*others], "lengths": [*lengths]} if record.is_drawing:
                for other, length in zip(others, lengths, strict=False):
                    if self._shortcuts_made.get((node, other), (None,))[0] != length:
                        self._shortcuts_made[node, other] = length, now

    def estimates(self, source: int) -> dict[int, Any]:
        return {node: estimate.distance for node, estimate in self._estimates[self._key(source)].items()}

    def back_from(self, source: int, stop: Stop) -> Iterator[tuple[Stop, Reason]]:
        """Yield each stop with the step that led to it, from `stop` back to the source."""
        key, seen = self._key(source), {stop}
        try:
            while (
                reason := self._to_center(key, stop.node)
                if stop.is_on_overlay
                else self._to_node(key, stop.node)
            ):
                yield stop, reason
                if (stop := reason.start) in seen:
                    raise InputError("the nodes' parents go round in a circle")
                seen.add(stop)
        except (KeyError, TypeError):
            raise InputError("the log lacks some of the routes that the estimate rests on") from None

    def _key(self, source: int) -> int | None:
        return source if self._estimates.get(source) else None

    def _to_node(self, source: int | None, node: int) -> Reason | None:
        own = self._estimates[source][node]
        if own.parent is None:
            if own.distance:
                raise InputError("the nodes' parents do not lead to the source")
            return None
        if own.center is not None:
            distances = self._solved[source][own.center], own.distance
            learned = self._routes[node][own.center].learned
            return Reason("last leg", Stop(own.center, True), self._way(own.center, node), distances, learned)
        if own is self._first_estimates[source].get(node):  # In the clique, where every node is a center.
            return self._to_center(source, node)
        distances = self._estimates[source][own.parent].distance, own.distance
        kind = "certification" if own.learned.phase.rpartition("/")[2] == "certify" else "link"
        return Reason(kind, Stop(own.parent), (own.parent, node), distances, own.learned)

    def _to_center(self, source: int | None, center: int) -> Reason | None:
        has_overlay, first = bool(self._solved.get(source)), self._first_estimates[source]

        def distance_of(node: int) -> int:
            return self._solved[source][node] if has_overlay else first[node].distance

        def step(kind: str, start: int, path: tuple[int, ...], learned: Moment) -> Reason:
            return Reason(kind, Stop(start, True), path, (distance_of(start), own), learned)

        if not (own := distance_of(center)):
            return None
        # The root unpacks each shortcut into its edges, and may then find a still shorter way among those.
        for walk, length in self._shortcuts.get((source, center), ()):
            if distance_of(start := walk[-1]) + length <= own:
                legs = (self._edge(*ends) if has_overlay else ends for ends in itertools.pairwise(walk[::-1]))
                path = (start, *(node for leg in legs for node in leg[1:]))
                return step("hop set", start, path, self._shortcuts_made[center, start][1])
        if not has_overlay:
            parent = first[center].parent
            assert parent is not None
            return step("link", parent, (parent, center), first[center].learned)
        solved, routes = self._solved[source], self._routes[center]
        offers = [
            (solved[v] + route.distance, v) for v, route in routes.items() if v != center and v in solved
        ]
        if not offers or min(offers)[0] > own:
            raise InputError(
                "the solver gave a center a distance that none of its overlay edges accounts for"
            )
        start = min(offers)[1]
        return step("overlay", start, self._way(start, center), routes[start].learned)

    def _edge(self, start: int, end: int) -> tuple[int, ...]:
        return self._way(start, end) if start in self._routes[end] else self._way(end, start)[::-1]

    def _way(self, center: int, node: int) -> tuple[int, ...]:
        """Return the links from a center to a node, as each node on the way knows the next."""
        way = [node]
        while (via := self._routes[way[-1]][center].via) is not None:
            way.append(via)
            if len(way) > len(self._routes):
                raise InputError("the routes to a center go round in a circle")
        return tuple(way[::-1])
