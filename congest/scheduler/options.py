"""The arguments of a run, checked."""

import numbers
import os
from collections.abc import Callable, Collection
from typing import Any

import attrs

from congest.actors.models import MODELS
from congest.errors import InputError
from congest.scheduler.faults import Faults
from congest.scheduler.measures import MEASURES
from congest.scheduler.results import Progress
from congest.traces.selection import LEVELS

ENGINES = ("trio", "direct", "mpi")


def require_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def _require_count(name: str, value: Any, least: int) -> None:
    if value is not None and not (isinstance(value, numbers.Integral) and int(value) >= least):
        raise InputError(f"{name} must be an integer of at least {least}, not {value!r}")


@attrs.frozen(kw_only=True)
class Settings:
    model: str = "congest"
    bandwidth: int | None = None
    engine: str = "trio"
    seed: int = 0
    ids: str | None = None
    until_quiet: bool = False
    max_rounds: int | None = None
    trace: str | os.PathLike[str] | None = None
    trace_level: str = "rounds"
    trace_nodes: Collection[Any] | None = None
    trace_phases: Collection[str] | None = None
    trace_rounds: tuple[int | None, int | None] | None = None
    progress: Callable[[Progress], None] | None = None
    faults: Faults | None = None
    measure: Collection[str] = ()
    cut: Collection[Any] | None = None
    problem: dict[str, Any] = attrs.Factory(dict)
    """What the run solves, for the first line of its log."""
    graph: Any = None
    """The user's graph, whose name, labels and coordinates go there too."""

    def __attrs_post_init__(self) -> None:
        require_choice("model", self.model, MODELS)
        require_choice("engine", self.engine, ENGINES)
        require_choice("ids", self.ids, (None, "shuffled"))
        require_choice("trace_level", self.trace_level, LEVELS)
        for name in ("trace_nodes", "trace_phases", "measure", "cut"):
            if isinstance(value := getattr(self, name), str) or not isinstance(value, Collection | None):
                raise InputError(f"{name} must be a list, not {value!r}")
        for measure in self.measure or ():
            require_choice("each measure", measure, MEASURES)
        if not isinstance(self.faults, Faults | None):
            raise InputError(f"faults must be a congest.Faults, not {self.faults!r}")
        if self.trace_rounds is not None:
            if not isinstance(self.trace_rounds, tuple | list) or len(self.trace_rounds) != 2:
                raise InputError(
                    f"trace_rounds must be the first and the last round, not {self.trace_rounds!r}"
                )
            _require_count("the first of trace_rounds", self.trace_rounds[0], 0)
            _require_count("the last of trace_rounds", self.trace_rounds[1], self.trace_rounds[0] or 0)
        _require_count("bandwidth", self.bandwidth, 1)
        _require_count("max_rounds", self.max_rounds, 0)
        if self.bandwidth is not None and not MODELS[self.model].limits_size:
            raise InputError(f'the {self.model} model has no bandwidth: pass model="congest" to set one')
        if not isinstance(self.trace, str | os.PathLike | None):
            raise InputError(f"trace must be a path, not {self.trace!r}")
