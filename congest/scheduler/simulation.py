"""One run from start to end: set up the nodes, let an engine drive them, and report."""

import contextlib
import inspect
import math
import os
from collections.abc import Callable, Coroutine, Hashable, Iterable, Mapping
from typing import Any, Generic

import attrs
import trio

from congest.actors.links import Links, Port
from congest.actors.models import MODELS, default_bandwidth
from congest.actors.node import Node
from congest.errors import InputError, annotate
from congest.graphs.simple import Adjacency
from congest.scheduler.garbage import rare_collections
from congest.scheduler.network import assign_ids, build_ports, heaviest_weight
from congest.scheduler.results import Output, Result
from congest.scheduler.rounds import Rounds
from congest.scheduler.settings import ENGINES, Settings
from congest.traces.selection import Selection
from congest.traces.writer import TraceWriter

Protocol = Callable[[Node], Coroutine[Any, Any, Output]]


class Simulation(Generic[Output]):
    def __init__(
        self,
        adjacency: Adjacency,
        protocol: Protocol[Output],
        inputs: Mapping[Any, Any],
        settings: Settings,
    ) -> None:
        if not callable(protocol):
            raise InputError(f"the protocol must be an async function of one node, not {protocol!r}")
        if not isinstance(inputs, Mapping):
            raise InputError(f"inputs must be a map from label to input, not {type(inputs).__name__}")
        for label in inputs:
            if label not in adjacency:
                raise InputError(f"inputs has an entry for {label!r}, which is not a node of the graph")
        model = MODELS[settings.model]
        bandwidth = settings.bandwidth or default_bandwidth(len(adjacency), heaviest_weight(adjacency))
        self._protocol = protocol
        self._inputs = inputs
        self._settings = settings
        self._ids = assign_ids(adjacency, shuffle=settings.ids == "shuffled", seed=settings.seed)
        self._ports = build_ports(adjacency, self._ids, model)
        self._links = Links(
            model, bandwidth if model.limits_size else math.inf, frozenset(self._ports), settings.seed
        )

    async def run(self) -> Result[Output]:
        settings = self._settings
        trace = (
            None
            if settings.trace is None
            else TraceWriter(settings.trace, settings.trace_level, self._selection())
        )
        rounds = Rounds(
            self._links,
            self._ports,
            until_quiet=settings.until_quiet,
            max_rounds=settings.max_rounds,
            trace=trace,
            progress=settings.progress,
        )
        ending: dict[str, Any] = {"status": "finished"}
        try:
            if trace:
                self._links.record_event = None if settings.trace_level == "rounds" else trace.hold_event
                trace.start(**self._header())
            await self._drive(rounds)
        except (KeyboardInterrupt, trio.Cancelled) as stop:
            ending = {"status": "interrupted"}
            stop.add_note(f"Stopped after {rounds.tally.progress()}.")
            raise
        except BaseException as error:
            ending = {"status": "failed", "error": f"{type(error).__name__}: {error}"}
            raise
        finally:
            cost = attrs.asdict(rounds.tally.cost(self._links.bandwidth), recurse=False)
            del cost["trace"]
            if trace:
                trace.finish(quietly=ending["status"] != "finished", **ending, **cost)
        outputs: dict[Hashable, Output] = {label: rounds.outputs[i] for label, i in self._ids.items()}
        return Result(
            outputs=outputs, ids=self._ids, trace=os.path.abspath(trace.path) if trace else None, **cost
        )

    async def _drive(self, rounds: Rounds) -> None:
        coroutines = {}
        try:
            with rare_collections():
                for node_id, port in self._ports.items():
                    coroutines[node_id] = self._start(port)
                await ENGINES[self._settings.engine](rounds, coroutines)
        finally:
            for coroutine in reversed(coroutines.values()):
                # A node that fails while it is being stopped must not hide why the run ended.
                with contextlib.suppress(Exception):
                    coroutine.close()

    def _start(self, port: Port) -> Coroutine[Any, Any, Output]:
        try:
            coroutine = self._protocol(Node(port, self._links, self._inputs.get(port.label)))
        except Exception as error:
            annotate(error, f"Raised in {port.locate(0, error)}.")
            raise
        if not inspect.iscoroutine(coroutine):
            raise InputError(
                f"define the protocol with `async def`: calling it gave {type(coroutine).__name__}"
            )
        return coroutine

    def _selection(self) -> Selection:
        settings = self._settings
        for label in settings.trace_nodes or ():
            if label not in self._ids:
                raise InputError(f"trace_nodes has {label!r}, which is not among the nodes that run")
        first, last = settings.trace_rounds or (0, None)
        nodes = None if settings.trace_nodes is None else {self._ids[label] for label in settings.trace_nodes}
        return Selection(nodes, settings.trace_phases, first or 0, last)

    def _describe(self, port: Port) -> dict[str, Any]:
        known = self._settings.graph.nodes[port.label]
        described: dict[str, Any] = {"id": port.id, "label": port.label}
        if "label" in known:
            described["name"] = str(known["label"])
        pos = known.get("pos", (known["x"], known["y"]) if {"x", "y"} <= known.keys() else None)
        if isinstance(pos, Iterable) and not isinstance(pos, str):
            described["pos"] = list(pos)
        return described

    def _header(self) -> dict[str, Any]:
        settings, ports = self._settings, self._ports.values()
        return {
            "engine": settings.engine,
            "model": settings.model,
            "bandwidth": self._links.bandwidth,
            "seed": settings.seed,
            "ids": settings.ids,
            "until_quiet": settings.until_quiet,
            "max_rounds": settings.max_rounds,
            "problem": settings.problem,
            "graph": {
                "name": str(settings.graph.name),
                "nodes": [self._describe(port) for port in ports],
                "edges": [(p.id, v, weight) for p in ports for v, weight in p.weights.items() if p.id < v],
            },
        }
