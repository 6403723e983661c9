"""The process that carries out runs, one after another. It may hang or crash without harm to the sweep."""

import contextlib
import ctypes
import functools
import os
import pickle
import random
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Hashable, Iterator
from typing import Any

import attrs
import networkx as nx

from congest.errors import InputError
from congest.graphs.shape import measure_hop_diameter
from congest.graphs.simple import Graph, weighted_links
from congest.scheduler.api import run
from congest.scheduler.diagnostics.source_lines import at, innermost_line, is_user_code
from congest.solve.effort import check_protocol
from congest.solve.paths import sssp
from congest.sweeps.networks import Recipe, label_of
from congest.sweeps.plan import Task
from congest.sweeps.records import MEASURES, Record
from congest.traces.values import plain

_PR_SET_PDEATHSIG = 1
_LONGEST_MESSAGE = 2000


def serve(parent: int, requests: Any, replies: Any) -> None:
    _die_with(parent)
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            task = pickle.load(requests)
            for reply in _attempt(task):
                sys.stdout.flush()
                pickle.dump(reply, replies)
                replies.flush()


def _die_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if sys.platform == "linux":  # This also ends a loop in C, during which no thread can run.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=watch, daemon=True).start()


def _attempt(task: Task) -> Iterator[Record]:
    """Yield the record in parts, the last with a status. Each part starts the time limit anew."""
    yield {}
    caught: list[warnings.WarningMessage] = []
    try:
        graph, source, facts = _prepare(task.recipe, task.source)
        yield facts
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            ending = {"status": "ok", **_measure(task, graph, source)}
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        ending = {"status": "failed", "error": _explain(error)}
    if caught:
        ending["warning"] = "; ".join(dict.fromkeys(str(each.message) for each in caught))[:_LONGEST_MESSAGE]
    yield ending


@functools.lru_cache(maxsize=1)
def _prepare(recipe: Recipe, source: Hashable | None) -> tuple[Graph, Hashable, Record]:
    graph = recipe.build()
    links = weighted_links(graph, None)
    simple: Graph = nx.empty_graph(graph)
    simple.add_edges_from((u, v) for u, v, _ in links if u != v)
    source = next(iter(graph)) if source is None else label_of(graph, source)
    return (
        graph,
        source,
        {"nodes": len(simple), "edges": simple.size(), **measure_hop_diameter(simple, source)},
    )


def _measure(task: Task, graph: Graph, source: Hashable) -> Record:
    seed = task.fields["seed"]
    random.seed(seed)  # For code that draws from the module in place of `node.random`.
    arguments = {**pickle.loads(task.arguments), "weight": task.recipe.weight, "seed": seed}
    started = time.process_time()
    result: Any
    if entry := arguments.pop("protocol", None):
        if entry.needs_tree and not nx.is_connected(graph.to_undirected(as_view=True)):
            raise InputError(f"{task.fields['method']} needs a connected network")
        if not arguments.pop("force"):
            check_protocol(entry, graph, arguments["model"], task.recipe.weight)
        if (inputs := arguments.pop("inputs")) is None:
            inputs = {source: True} if entry.has_source or task.source is not None else {}
        elif callable(inputs):
            graph = graph.copy()  # The next run gets the same graph.
            inputs = inputs(graph)
        else:
            inputs = {label_of(graph, name): value for name, value in inputs.items()}
        result = run(graph, entry.protocol, inputs=inputs, **arguments)
    else:
        result = sssp(graph, source, **arguments)
    seconds = time.process_time() - started

    found = attrs.asdict(result, recurse=False)
    if overlay := found.get("overlay"):
        found |= {f"overlay_{key}": value for key, value in attrs.asdict(overlay).items()}
    if arguments["model"] == "streaming":
        found |= dict.fromkeys(("rounds", "messages", "bits", "max_message_bits"))
    found["cpu_seconds"] = round(seconds, 6)
    return {key: plain(found[key]) for key in MEASURES if found.get(key) is not None}


def _explain(error: BaseException) -> str:
    text = "; ".join(" ".join(part.split()) for part in traceback.format_exception_only(error))
    text = text.removeprefix("congest.errors.")
    frames = [pair for pair in traceback.walk_tb(error.__traceback__) if is_user_code(pair[0])]
    place = innermost_line(frames)
    return at("" if place in text else place, text)[:_LONGEST_MESSAGE]
