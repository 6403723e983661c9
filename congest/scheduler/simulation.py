"""One run from start to end: set up the nodes, let an engine drive them, and report."""

import contextlib
import math
import os
import traceback
from collections.abc import Callable, Coroutine, Hashable, Iterable, Iterator, Mapping
from types import CoroutineType
from typing import Any, Generic

import attrs
import trio

from congest.actors.links import Links, Port
from congest.actors.models import MODELS, default_bandwidth
from congest.actors.node import Node
from congest.errors import InputError
from congest.graphs.names import suggest
from congest.graphs.simple import Adjacency
from congest.scheduler.diagnostics.lint import refuse_dropped_calls
from congest.scheduler.diagnostics.mistakes import explain_error, not_a_coroutine
from congest.scheduler.diagnostics.source_lines import at, innermost_line
from congest.scheduler.engines import direct
from congest.scheduler.engines import trio_tasks as tasks
from congest.scheduler.event_loops import in_a_loop, run_blocking
from congest.scheduler.faults import Saboteur
from congest.scheduler.garbage import rare_collections
from congest.scheduler.measures import Counts, Meter
from congest.scheduler.network import assign_ids, build_ports, heaviest_weight
from congest.scheduler.options import Settings
from congest.scheduler.recording import describe_run
from congest.scheduler.results import Output, Result
from congest.scheduler.rounds import Rounds, Watchers
from congest.traces.events import HeldEvents
from congest.traces.selection import Selection
from congest.traces.writer import TraceWriter

Protocol = Callable[[Node], Coroutine[Any, Any, Output]]


class Simulation(Generic[Output]):
    _reports = True
    """Whether this process writes the log."""

    def __init__(
        self, adjacency: Adjacency, protocol: Protocol[Output], inputs: Mapping[Any, Any], settings: Settings
    ) -> None:
        if not callable(protocol):
            raise InputError(f"the protocol must be an async function of one node, not {protocol!r}")
        if not isinstance(inputs, Mapping):
            raise InputError(f"inputs must be a map from label to input, not {type(inputs).__name__}")
        refuse_dropped_calls(protocol)
        model = MODELS[settings.model]
        bandwidth = settings.bandwidth or default_bandwidth(len(adjacency), heaviest_weight(adjacency))
        self._protocol = protocol
        self._inputs = inputs
        self._settings = settings
        self.ids = assign_ids(adjacency, shuffle=settings.ids == "shuffled", seed=settings.seed)
        self._ids_of("inputs", inputs)
        cut = self._ids_of("cut", settings.cut)
        first, last = settings.trace_rounds or (0, None)
        self._selection = Selection(
            self._ids_of("trace_nodes", settings.trace_nodes), settings.trace_phases, first or 0, last
        )
        faults = settings.faults
        self._saboteur = Saboteur(faults, self.ids, adjacency, model, settings.seed) if faults else None
        self.ports = build_ports(self._own_part(adjacency), self.ids, model)
        self._links = Links(
            model,
            bandwidth if model.limits_size else math.inf,
            len(self.ids),
            settings.seed,
            mail=self._empty_mail(),
            clique=frozenset(self.ids.values() if model.links_everyone else ()),
        )
        self._meter = (
            Meter(self.ports, settings.measure, cut) if settings.measure or cut is not None else None
        )
        self._header = None
        if settings.trace is not None and self._reports:
            self._header = describe_run(settings, adjacency, self.ids, self._links.bandwidth)

    @property
    def round(self) -> int:
        return self._links.round

    async def run(self) -> Result[Output]:
        with rare_collections(), self.session() as rounds:
            await self._drive(rounds)
        return self.result(rounds)

    def run_blocking(self, *, backwards: bool = False) -> Result[Output]:
        """`backwards` steps the nodes in descending order, which a correct protocol cannot notice."""
        if not backwards and (self._settings.engine == "trio" or in_a_loop()):
            return run_blocking(self.run)
        with rare_collections(), self.session() as rounds:
            direct.play(rounds, backwards=backwards)
        return self.result(rounds)

    @contextlib.contextmanager
    def session(self) -> Iterator[Rounds]:
        """Start the nodes and the log, and close both however the run ends."""
        settings = self._settings
        trace = events = None
        if settings.trace is not None and self._reports:
            trace = TraceWriter(settings.trace, settings.trace_level, self._selection)
        if settings.trace is not None and settings.trace_level != "rounds":
            events = HeldEvents(self._selection)
            self._links.record_event = events.hold
        watchers = Watchers(trace, events, self._meter, self._saboteur)
        rounds = self._new_rounds(self._links, self.ports, self._protocol, settings, watchers)
        ending: dict[str, Any] = {"status": "finished"}
        try:
            if trace:
                trace.start(**self._header or {})
                self._header = None
            self._start(rounds.running.values())
            yield rounds
        except (KeyboardInterrupt, trio.Cancelled, GeneratorExit) as stop:
            ending = {"status": "interrupted"}
            stop.add_note(f"Stopped after {rounds.tally.progress()}.")
            raise
        except BaseException as error:
            ending = {"status": "failed", "error": f"{type(error).__name__}: {error}"}
            raise
        finally:
            for port in reversed([*rounds.crashed, *rounds.running.values()]):
                # A node that fails while it is being stopped must not hide why the run ended.
                with contextlib.suppress(Exception):
                    port.coroutine.close()
            if trace:
                trace.finish(quietly=ending["status"] != "finished", **ending, **self._cost(rounds))

    def result(self, rounds: Rounds) -> Result[Output]:
        returned = rounds.outputs
        outputs: dict[Hashable, Any] = dict(zip(self.ids, map(returned.get, self.ids.values()), strict=True))
        if len(returned) < len(outputs):
            outputs = {label: returned[node] for label, node in self.ids.items() if node in returned}
        return Result(
            outputs=outputs,
            ids=self.ids,
            trace=None if self._settings.trace is None else os.path.abspath(self._settings.trace),
            faults=self._saboteur.report() if self._saboteur else None,
            **self._cost(rounds),
            **(self._meter.readings(self._all_counts(self._meter.counts), self.ids) if self._meter else {}),
        )

    # The MPI engine has its own of the next five.
    async def _drive(self, rounds: Rounds) -> None:
        await (tasks.drive if self._settings.engine == "trio" else direct.drive)(rounds)

    def _own_part(self, adjacency: Adjacency) -> Adjacency:
        return adjacency

    def _empty_mail(self) -> Any:
        return [None] * (max(self.ports) + 1)

    def _new_rounds(self, *arguments: Any) -> Rounds:
        return Rounds(*arguments)

    def _all_counts(self, own: Counts) -> list[Counts]:
        return [own]

    def _cost(self, rounds: Rounds) -> dict[str, Any]:
        cost = rounds.tally.cost(self._links.bandwidth)
        return attrs.asdict(cost, recurse=False, filter=lambda field, _: not field.kw_only)

    def _start(self, ports: Iterable[Port]) -> None:
        protocol, links, input_of = self._protocol, self._links, self._inputs.get
        for port in ports:
            try:
                coroutine = protocol(Node(port, links, input_of(port.label)))
            except Exception as error:
                raise explain_error(protocol, port, error, 0)  # noqa: B904
            if type(coroutine) is not CoroutineType:
                raise not_a_coroutine(protocol, coroutine)
            port.coroutine = coroutine

    def _ids_of(self, argument: str, labels: Iterable[Hashable] | None) -> set[int] | None:
        for label in labels or ():
            if label not in self.ids:
                caller = innermost_line(reversed(list(traceback.walk_stack(None))))
                problem = f"{argument} has {label!r}, which is not a node that runs"
                raise InputError(at(caller, f"{problem}. {suggest(self.ids, str(label))}"))
        return None if labels is None else {self.ids[label] for label in labels}
