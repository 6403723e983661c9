"""Run distributed graph algorithms node by node, with every round and bit counted."""

import importlib
from types import ModuleType

from congest import protocols, validate
from congest.actors import Node, message_bits
from congest.errors import (
    Deadlock,
    InputError,
    ModelViolation,
    ProtocolError,
    RoundLimitExceeded,
    SimulationError,
)
from congest.graphs.limits import Limits
from congest.graphs.loading import load_graph
from congest.graphs.reading import read_graph
from congest.graphs.scaling import scale_weights
from congest.maths.profiles import Profile
from congest.scheduler.api import debug, run, simulate
from congest.scheduler.faults import Faults, LinkFailure
from congest.scheduler.results import Phase, Progress, Result
from congest.scheduler.stepping import Stepper
from congest.solve.diameter import diameter
from congest.solve.hop_set import HopSet, hop_set
from congest.solve.paths import multi_source, sssp
from congest.solve.results import Diameter, MultiSourcePaths, ShortestPaths
from congest.traces.reader import read_trace

__version__ = "0.1.0"

__all__ = [
    "Deadlock",
    "Diameter",
    "Faults",
    "HopSet",
    "InputError",
    "Limits",
    "LinkFailure",
    "ModelViolation",
    "MultiSourcePaths",
    "Node",
    "Phase",
    "Profile",
    "Progress",
    "ProtocolError",
    "Result",
    "RoundLimitExceeded",
    "ShortestPaths",
    "SimulationError",
    "Stepper",
    "debug",
    "diameter",
    "hop_set",
    "load_graph",
    "message_bits",
    "multi_source",
    "protocols",
    "read_graph",
    "read_trace",
    "run",
    "scale_weights",
    "simulate",
    "sssp",
    "validate",
]


def __getattr__(name: str) -> ModuleType:
    if name == "testing":  # It needs Hypothesis, which is optional.
        return importlib.import_module("congest.testing")
    raise AttributeError(f"module 'congest' has no attribute {name!r}")
