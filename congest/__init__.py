"""Run distributed graph algorithms node by node, with every round and bit counted."""

from congest import protocols
from congest.actors import Node, message_bits
from congest.errors import Deadlock, InputError, ModelViolation, RoundLimitExceeded, SimulationError
from congest.graphs.loading import load_graph
from congest.graphs.readers import read_graph
from congest.graphs.scaling import scale_weights
from congest.maths.profiles import Profile
from congest.scheduler.api import run, simulate
from congest.scheduler.results import Phase, Progress, Result
from congest.solve.results import ShortestPaths
from congest.solve.sssp import sssp

__version__ = "0.1.0"

__all__ = [
    "Deadlock",
    "InputError",
    "ModelViolation",
    "Node",
    "Phase",
    "Profile",
    "Progress",
    "Result",
    "RoundLimitExceeded",
    "ShortestPaths",
    "SimulationError",
    "load_graph",
    "message_bits",
    "protocols",
    "read_graph",
    "run",
    "scale_weights",
    "simulate",
    "sssp",
]
