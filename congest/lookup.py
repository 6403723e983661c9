"""The protocols that can be run by name: the bundled ones, and FILE.py:NAME."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs

from congest import protocols
from congest.errors import InputError

FILE_MODULE = "__protocol__"


@attrs.frozen
class Bundled:
    protocol: Callable[..., Any]
    guarantee: str
    rounds: str
    has_source: bool = False
    """Whether one node's input must be true. It is the first node's unless inputs are given."""
    model: str = "congest"
    until_quiet: bool = False

    @property
    def needs_tree(self) -> bool:
        return self.has_source and not self.until_quiet and self.model != "clique"


_APPROXIMATE = "distances within 1.1 and parents, for positive integer weights"
BUNDLED = {
    entry.protocol.__name__: entry
    for entry in (
        Bundled(protocols.elect_leader, "every node learns the lowest ID", "n − 1"),
        Bundled(protocols.maximal_independent_set, "Luby's maximal independent set", "O(log n), very likely"),
        Bundled(protocols.colour, "a proper colouring with at most Δ + 1 colours", "O(log n), very likely"),
        Bundled(
            protocols.minimum_spanning_tree, "each node's links in a minimum spanning forest", "3n·⌈log₂ n⌉"
        ),
        Bundled(protocols.all_pairs_hops, "the number of links between every two nodes", "2n"),
        Bundled(protocols.build_bfs_tree, "a breadth-first search tree", "3·height + 2", True),
        Bundled(
            protocols.bellman_ford,
            "exact distances and parents",
            "the paths' hops + 1",
            True,
            until_quiet=True,
        ),
        Bundled(protocols.hkn, _APPROXIMATE, "n^(1/2+o(1)) + D^(1+o(1)) with the paper's constants", True),
        Bundled(protocols.nanongkai, f"{_APPROXIMATE}, randomised", "as hkn, very likely", True),
        Bundled(
            protocols.hkn_clique,
            f"{_APPROXIMATE}, in the clique",
            "n^o(1) with the paper's constants",
            True,
            "clique",
        ),
    )
}


def find_protocol(name: str) -> Bundled:
    return BUNDLED.get(name.replace("-", "_")) or Bundled(_load_protocol(name), "", "")


def _load_protocol(name: str) -> Any:
    file, colon, function = name.rpartition(":")
    if not colon:
        raise InputError(f"{name!r} is neither FILE.py:NAME nor one of {', '.join(BUNDLED)}")
    path = Path(file)
    if not path.is_file():
        raise InputError(f"{file}: no such file")
    # Its neighbors can be imported, as a script's can. But one called json.py must not displace Python's.
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    module = sys.modules[FILE_MODULE] = ModuleType(FILE_MODULE)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    if not callable(getattr(module, function, None)):
        known = [key for key, value in vars(module).items() if inspect.iscoroutinefunction(value)]
        raise InputError(
            f"{file} has no function {function!r}. Its async functions: {', '.join(known) or 'none'}"
        )
    return getattr(module, function)
