"""Run a protocol on many networks, and shrink the first that it fails on."""

import copy
import inspect
import random
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import hypothesis
import networkx as nx
from hypothesis.strategies import SearchStrategy

from congest import protocols
from congest.errors import InputError, ProtocolError
from congest.graphs.simple import Graph
from congest.scheduler.engines import BACKWARDS
from congest.scheduler.ids import assign_ids
from congest.scheduler.options import Protocol, RunArguments
from congest.scheduler.results import Result
from congest.scheduler.simulation import Simulation
from congest.testing.naming import in_ids
from congest.testing.networks import awkward_graphs, smaller_graphs, weighted_graphs
from congest.testing.sharing import SharedState, isolated
from congest.traces.values import plain

_MAX_ROUNDS = 20_000
_PER_GRAPH = ("inputs", "faults", "cut")
_MOST_SHRINKING_TRIES = 2000


class CheckFailure(AssertionError):
    """`graph` is the smallest failing network that was found, and `code` runs the protocol on it."""

    def __init__(self, reason: str, graph: Graph, code: str) -> None:
        super().__init__(f"{reason}\n\nTo reproduce it:\n\n{code}")
        self.reason = reason
        self.graph = graph
        self.code = code


@attrs.frozen
class _Flaw:
    kind: str
    """Shrinking keeps to one kind, or it could drift to a different bug."""
    reason: str
    options: dict[str, Any]
    last_line: str = ""
    cause: BaseException | None = None


def check(
    protocol: Protocol[Any],
    verify: Callable[[Graph, Result[Any]], object] | None = None,
    *,
    rounds: Callable[[int, int], float] | None = None,
    inputs: Callable[[Graph], Mapping[Any, Any]] | None = None,
    graphs: SearchStrategy[Graph] | Iterable[Graph] | Graph | None = None,
    examples: int = 30,
    seed: int = 0,
    **options: Any,
) -> None:
    """Try `protocol` on awkward and random networks, with shuffled IDs and on both engines.

    Raise `CheckFailure` if a run raises, `verify(graph, result)` raises or returns `False`, the run
    takes more than `rounds(n, diameter)`, or the nodes share state.

    Args:
        inputs: gives the inputs for a graph, such as `lambda graph: {min(graph): True}`. Labels inside
            an input, such as a neighbor's, are shuffled with the IDs.
        graphs: a list of networks or a Hypothesis strategy, to use in place of the built-in ones.
        examples: how many networks to draw.
        options: for `congest.run`. `max_rounds` is 20,000 unless given. `faults` and `cut` may be
            functions of the graph too.
    """
    if inputs is not None and not callable(inputs):
        raise InputError("inputs must be a function of the graph, such as lambda graph: {min(graph): True}")
    if fixed := {"engine", "ids"}.intersection(options):
        raise InputError(f"check chooses {fixed.pop()} itself")
    options = {**({"inputs": inputs} if inputs else {}), "max_rounds": _MAX_ROUNDS, **options}
    trial = _Trial(protocol, verify, rounds, options, seed, SharedState(protocol))
    graph = next(filter(trial.fails, awkward_graphs(seed) if graphs is None else _listed(graphs)), None)
    if graph is None and examples and isinstance(graphs, SearchStrategy | None):
        graph = _search(trial, graphs, examples)
    if graph is not None and (flaw := trial.find_flaw(graph)):
        if graphs is None:
            graph, flaw = _shrink(trial, graph, flaw)
        size = (
            f"{len(graph)} node{'s' * (len(graph) != 1)} and {graph.size()} link{'s' * (graph.size() != 1)}"
        )
        raise CheckFailure(f"On {size}, {flaw.reason}", graph, _code(protocol, graph, flaw)) from flaw.cause


def _listed(graphs: Any) -> list[Graph]:
    if isinstance(graphs, SearchStrategy):
        return []
    listed = list(graphs) if isinstance(graphs, Iterable) and not isinstance(graphs, nx.Graph) else [graphs]
    if not listed or not all(isinstance(each, nx.Graph) for each in listed):
        raise InputError(f"graphs must be networkx graphs or a Hypothesis strategy for them, not {graphs!r}")
    return listed


def _search(trial: "_Trial", graphs: SearchStrategy[Graph] | None, examples: int) -> Graph | None:
    """Hypothesis shrinks a user's graphs, since only their strategy knows which ones are allowed."""
    phases = [hypothesis.Phase.generate, *([] if graphs is None else [hypothesis.Phase.shrink])]
    settings = hypothesis.settings(max_examples=examples, database=None, deadline=None, phases=phases)
    strategy = weighted_graphs() if graphs is None else graphs
    try:
        return hypothesis.find(strategy, trial.fails, settings=settings, random=random.Random(trial.seed))
    except hypothesis.errors.NoSuchExample:
        return None


@attrs.frozen
class _Trial:
    protocol: Protocol[Any]
    verify: Callable[[Graph, Result[Any]], object] | None
    rounds: Callable[[int, int], float] | None
    options: dict[str, Any]
    seed: int
    state: SharedState
    _flaws: dict[str, _Flaw | None] = attrs.Factory(dict)

    def fails(self, graph: Graph) -> bool:
        if _key(graph) not in self._flaws:
            self._flaws[_key(graph)] = self._examine(graph)
        return self._flaws[_key(graph)] is not None

    def find_flaw(self, graph: Graph) -> _Flaw | None:
        """Remembered, since a protocol with randomness of its own may not fail twice."""
        return self._flaws[_key(graph)] if self.fails(graph) else None

    def _examine(self, graph: Graph) -> _Flaw | None:
        common = {
            key: value(graph) if key in _PER_GRAPH and callable(value) else value
            for key, value in self.options.items()
        }
        common["seed"] = self.seed + len(graph) + graph.size()
        try:
            direct = common | {"engine": "direct"}
            return self._judge(graph, direct) or self._judge_shuffled(graph, direct | {"ids": "shuffled"})
        finally:
            self.state.reset()

    def _judge_shuffled(self, graph: Graph, options: dict[str, Any]) -> _Flaw | None:
        """It is no flaw if it goes away once the nodes that the inputs name are shuffled too."""
        if (flaw := self._judge(graph, options)) and "inputs" in options:
            for inputs in in_ids(
                self.options["inputs"], graph, assign_ids(graph, "shuffled", options["seed"])
            ):
                if (remaining := self._judge(graph, options | {"inputs": inputs})) is None:
                    return None
                if flaw.kind not in ("wrong", "slow", "shared"):  # Most likely it named a stranger.
                    flaw = remaining
        return flaw

    def _judge(self, graph: Graph, options: dict[str, Any]) -> _Flaw | None:
        self.state.reset()
        result = _outcome(graph, self.protocol, options)
        if isinstance(result, Exception):
            return _Flaw(
                type(result).__name__,
                f"the run raised {type(result).__name__}: {result}",
                options,
                cause=result,
            )
        if flaw := self._sharing(graph, options, result):
            return flaw
        if self.verify:
            call = f"assert {_name(self.verify, 'verify')}(graph, result) is not False"
            try:
                verdict = self.verify(graph.copy(), result)
                if verdict is not None and not verdict:
                    return _Flaw("wrong", f"verify rejects the outputs {result.outputs}", options, call)
            except Exception as error:
                reason = f"verify rejects the outputs {result.outputs}: {type(error).__name__} {error}"
                return _Flaw("wrong", reason.rstrip(), options, call, error)
        if self.rounds:
            diameter = max(nx.diameter(graph.subgraph(part)) for part in nx.connected_components(graph))
            if result.rounds > (bound := self.rounds(len(graph), diameter)):
                reason = (
                    f"the run takes {result.rounds} rounds, and the bound for diameter {diameter} is {bound}"
                )
                return _Flaw("slow", reason, options, f"assert result.rounds <= {bound}")
        return None

    def _sharing(self, graph: Graph, options: dict[str, Any], result: Result[Any]) -> _Flaw | None:
        changed = self.state.reset()
        through = f" through {', '.join(dict.fromkeys(each.name for each in changed))}" if changed else ""
        reruns = [
            ("they run in reverse order", self.protocol, options, True),
            ("they run on the trio engine", self.protocol, options | {"engine": "trio"}, False),
        ]
        inputs = options.get("inputs", {})
        if len(set(map(id, inputs.values()))) < len(inputs):
            apart = options | {"inputs": {label: _copied(value) for label, value in inputs.items()}}
            reruns.append(("each has its own copy of its input", self.protocol, apart, False))
        if changed:
            reruns.insert(1, ("each has its own copy", isolated(self.protocol, changed), options, False))
        for condition, protocol, its_options, backwards in reruns:
            other = _outcome(graph, protocol, its_options, backwards=backwards)
            self.state.reset()
            if isinstance(other, Exception) or not _agree(result, other):
                outcome = (
                    repr(other)
                    if isinstance(other, Exception)
                    else f"{other.outputs} in {other.rounds} rounds"
                )
                reason = (
                    f"the nodes share state{through}, or use randomness other than node.random. They give "
                    f"{result.outputs} in {result.rounds} rounds, and {outcome} when {condition}."
                )
                return _Flaw("shared", reason, options, "print(result.outputs)")
        return None


def _outcome(
    graph: Graph, protocol: Any, options: dict[str, Any], *, backwards: bool = False
) -> Result[Any] | Exception:
    try:
        # A node may use up its input.
        options = options | {"inputs": _copied(options.get("inputs"))}
        # Given outright, the usual IDs bring no advice to pass others, which `check` would refuse.
        arguments = RunArguments(graph, protocol, **{"ids": assign_ids(graph), **options})
        simulation = Simulation(arguments, engine=BACKWARDS if backwards else None)
    except ProtocolError:
        raise
    except InputError as error:
        raise InputError(f"{error}. The labels vary, so pick nodes by a function of the graph") from None
    try:
        return simulation.run_blocking()
    except Exception as error:
        return error


def _copied(value: Any) -> Any:
    try:
        return copy.deepcopy(value)
    except TypeError:
        return value


def _key(graph: Graph) -> str:
    return repr((list(graph), list(graph.edges(data=True))))


def _agree(first: Result[Any], second: Result[Any]) -> bool:
    def same(a: Any, b: Any) -> bool:
        # Arrays have no single truth, NaN differs from itself, and plain objects compare by identity.
        return (a == b) is True or plain(a) == plain(b)

    if first.phases != second.phases or first.outputs.keys() != second.outputs.keys():
        return False
    return all(same(output, second.outputs[label]) for label, output in first.outputs.items())


def _shrink(trial: _Trial, graph: Graph, flaw: _Flaw) -> tuple[Graph, _Flaw]:
    candidates = smaller_graphs(graph)
    for _ in range(_MOST_SHRINKING_TRIES):
        if (smaller := next(candidates, None)) is None:
            break
        try:
            again = trial.find_flaw(smaller)
        except (InputError, LookupError):  # The inputs or faults name a node that is gone.
            continue
        if again and again.kind == flaw.kind:
            graph, flaw, candidates = smaller, again, smaller_graphs(smaller)
    return graph, flaw


def _name(function: Any, fallback: str) -> str:
    name = getattr(function, "__name__", "")
    if getattr(protocols, name, None) is function:
        return f"congest.protocols.{name}"
    return name if name.isidentifier() and not inspect.ismethod(function) else fallback


def _code(protocol: Any, graph: Graph, flaw: _Flaw) -> str:
    arguments = "".join(f", {name}={value!r}" for name, value in flaw.options.items())
    lines = [
        "# Run this where the protocol and verify are defined under the names below.",
        *(["from math import inf, nan"] if re.search(r"\b(inf|nan)\b", arguments) else []),
        "import networkx as nx",
        "import congest",
        *(["from congest import Faults, LinkFailure"] if "faults" in flaw.options else []),
        f"graph = nx.empty_graph({list(graph)!r})",
        f"graph.add_edges_from({list(graph.edges(data=True))!r})",
        f"result = congest.run(graph, {_name(protocol, 'protocol')}{arguments})",
        flaw.last_line,
    ]
    return "\n".join(filter(None, lines))
