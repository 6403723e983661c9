"""Why a node has its estimate: the chain of steps that adds up to it."""

from collections.abc import Hashable, Mapping
from typing import Protocol

import attrs

from congest.actors.environment import Environment, Event
from congest.graphs.scaling import Encoding
from congest.scheduler.observers import Observer
from congest.traces.reasons import Reasons, Stop
from congest.traces.records import NodeRecord


@attrs.frozen
class Step:
    """One part of an `Explanation`, in the user's labels and units."""

    kind: str
    """"overlay" or "hop set" for an edge between centers, "last leg" from a center to a node,
    "certification" for a link over which that lowered an estimate, and "link" for any other link."""
    start: Hashable
    end: Hashable
    length: float
    """What it adds to the estimate: the weight of `path`, or a little more where the algorithm rounds."""
    path: tuple[Hashable, ...]
    """The nodes from `start` to `end`, each linked to the next in the network."""
    phase: str
    round: int
    """When `end` learned of it, as the number of rounds completed."""


@attrs.frozen
class Explanation:
    """How the estimate of `target` came about. Each step starts where the one before it ends."""

    source: Hashable
    target: Hashable
    estimate: float
    steps: tuple[Step, ...]
    """From the source on. Their lengths add up to the estimate: exactly, unless they are floats."""

    @property
    def path(self) -> list[Hashable]:
        """The steps' paths joined. It is a walk, which may visit a center and come back the same way."""
        return [self.source, *(node for step in self.steps for node in step.path[1:])]

    def __str__(self) -> str:
        lines = [
            f"  {step.kind} {step.start} → {step.end}: {step.length} "
            f'(round {step.round}, phase "{step.phase}")'
            for step in self.steps
        ]
        return "\n".join([f"{self.source} → {self.target}: {self.estimate}", *lines])


class Explainer(Protocol):
    def steps(self, source: Hashable, target: Hashable) -> tuple[Step, ...]: ...


class Witness(Observer):
    """Hears what the nodes would log, and keeps only the reasons for their estimates."""

    def __init__(self, ids: Mapping[Hashable, int], sources: list[Hashable], encoding: Encoding) -> None:
        self._ids = ids
        self._labels = {node: label for label, node in ids.items()}
        self._encoding = encoding
        self._reasons = Reasons([ids[source] for source in sources])
        self._events: list[Event] = []

    def attach(self, environment: Environment) -> None:
        environment.record_event = self._events.append

    def nodes_ran(self, round: int) -> None:
        for node, phase, level, fields in self._events:
            self._reasons.hear(
                NodeRecord(
                    round=round, node=node, phase=phase, level=level, event=fields.get("event"), fields=fields
                )
            )
        self._events.clear()

    def steps(self, source: Hashable, target: Hashable) -> tuple[Step, ...]:
        encoding, steps = self._encoding, []
        for _, reason in self._reasons.back_from(self._ids[source], Stop(self._ids[target])):
            path = tuple(self._labels[node] for node in reason.path)
            before, after = map(encoding.restore, reason.distances)
            steps.append(
                Step(
                    reason.kind, path[0], path[-1], encoding.as_number(after - before), path, *reason.learned
                )
            )
        return tuple(steps[::-1])
