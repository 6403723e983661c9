"""Run distributed graph algorithms node by node, with every round and bit counted."""

from congest import protocols, validate
from congest.actors import Node, message_bits
from congest.errors import Deadlock, InputError, ModelViolation, RoundLimitExceeded, SimulationError
from congest.graphs.limits import Limits
from congest.graphs.loading import load_graph
from congest.graphs.reading import read_graph
from congest.graphs.scaling import scale_weights
from congest.maths.profiles import Profile
from congest.scheduler.api import run, simulate
from congest.scheduler.results import Phase, Progress, Result
from congest.solve.diameter import diameter
from congest.solve.hop_set import HopSet, hop_set
from congest.solve.paths import multi_source, sssp
from congest.solve.results import Diameter, MultiSourcePaths, ShortestPaths
from congest.traces.reader import read_trace

__version__ = "0.1.0"

__all__ = [
    "Deadlock",
    "Diameter",
    "HopSet",
    "InputError",
    "Limits",
    "ModelViolation",
    "MultiSourcePaths",
    "Node",
    "Phase",
    "Profile",
    "Progress",
    "Result",
    "RoundLimitExceeded",
    "ShortestPaths",
    "SimulationError",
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
