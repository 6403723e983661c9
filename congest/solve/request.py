"""The options that all problems share, checked, and the run that they ask for."""

import os
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any

import attrs

from congest.actors.models import default_bandwidth
from congest.errors import InputError
from congest.exact import as_epsilon, ceil_log2
from congest.graphs.scaling import ScaledWeights
from congest.graphs.simple import Graph
from congest.protocols.maths.profiles import Profile, as_profile
from congest.protocols.shortest_paths.solvers import Solver, as_solver
from congest.scheduler.engines import new_simulation
from congest.scheduler.faults import Faults
from congest.scheduler.network import heaviest_weight
from congest.scheduler.options import Settings, require_choice
from congest.scheduler.results import Output, Progress
from congest.scheduler.simulation import Protocol, Simulation

ALGORITHMS = ("hkn", "bellman-ford", "nanongkai")
MODELS = ("broadcast", "clique", "streaming")
# Certification's binary places fit the default bandwidth up to here.
_FREE_PLACES = 32


@attrs.frozen(kw_only=True)
class Request:
    epsilon: Fraction = attrs.field(converter=as_epsilon)
    weight: str | None = "weight"
    algorithm: str = "hkn"
    profile: Profile = attrs.field(default=Profile(), converter=as_profile)
    solver: str | Solver | None = None
    model: str = "broadcast"
    engine: str = "trio"
    ids: str | None = None
    seed: int = 0
    trace: str | os.PathLike[str] | None = None
    trace_level: str = "rounds"
    trace_nodes: Collection[Any] | None = None
    trace_phases: Collection[str] | None = None
    trace_rounds: tuple[int | None, int | None] | None = None
    progress: Callable[[Progress], None] | None = None
    faults: Faults | None = None
    force: bool = False

    def __attrs_post_init__(self) -> None:
        require_choice("algorithm", self.algorithm, ALGORITHMS)
        as_solver(self.solver, self.profile)
        if self.solver not in (None, "hopset") and self.model != "broadcast":
            raise InputError(f"a solver works on the overlay, and the {self.model} model has none")
        require_choice("model", self.model, MODELS)
        if self.algorithm == "nanongkai" and self.model != "broadcast":
            raise InputError(
                f"nanongkai builds an overlay, and the {self.model} model has none: use broadcast"
            )
        if self.model == "streaming" and self.trace is not None:
            raise InputError("a streaming run has no rounds to log: leave out the trace")
        if self.model == "streaming" and self.faults is not None:
            raise InputError("a streaming run has no links or nodes to fail: leave out the faults")

    @property
    def is_exact(self) -> bool:
        return self.algorithm == "bellman-ford"

    @property
    def allowed_error(self) -> Fraction:
        return Fraction(0) if self.is_exact else self.epsilon

    def describe(self) -> dict[str, Any]:
        return {
            "epsilon": float(self.epsilon),
            "algorithm": self.algorithm,
            "profile": None if self.is_exact else self.profile.name,
            "model": self.model,
            "engine": None if self.model == "streaming" else self.engine,
        }

    def prepare(
        self,
        graph: Graph,
        scaled: ScaledWeights,
        protocol: Protocol[Output],
        inputs: Mapping[Any, Any],
        **problem: Any,
    ) -> Simulation[Output]:
        bandwidth = None
        if (places := ceil_log2(1 / self.epsilon)) > _FREE_PLACES:
            bandwidth = default_bandwidth(len(scaled.adjacency), heaviest_weight(scaled.adjacency)) + places
        about = {key: value for key, value in self.describe().items() if key not in ("model", "engine")}
        settings = Settings(
            model=self.model,
            bandwidth=bandwidth,
            engine=self.engine,
            ids=self.ids,
            seed=self.seed,
            until_quiet=self.is_exact,
            trace=self.trace,
            trace_level=self.trace_level,
            trace_nodes=self.trace_nodes,
            trace_phases=self.trace_phases,
            trace_rounds=self.trace_rounds,
            progress=self.progress,
            faults=self.faults,
            graph=graph,
            problem={
                **problem,
                **about,
                "numbers": self.profile.overrides,
                "zero_factor": scaled.zero_factor,
                "unit": scaled.unit / scaled.zero_factor,
            },
        )
        return new_simulation(scaled.adjacency, protocol, inputs, settings)
