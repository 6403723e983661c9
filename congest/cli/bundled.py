"""The protocols that can be run by name, and `congest list`."""

from collections.abc import Callable
from typing import Any

import attrs

from congest import protocols
from congest.cli import options, report
from congest.cli.terminal import console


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


def command(as_json: options.AsJson = False) -> None:
    """List the bundled protocols that `congest run` takes by name."""
    if as_json:
        listed = [
            {"name": name, "guarantee": each.guarantee, "rounds": each.rounds}
            for name, each in BUNDLED.items()
        ]
        report.print_json({"protocols": listed})
        return
    for name, entry in BUNDLED.items():
        console().print(name, style="bold")
        report.print_line(f"    {entry.guarantee}; rounds: {entry.rounds}")
