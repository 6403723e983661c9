"""The arguments that the commands share."""

from pathlib import Path
from typing import Annotated

import typer

_LARGEST_FOR_TRIO = 1000

GraphName = Annotated[
    str,
    typer.Argument(
        metavar="GRAPH",
        help="A file, topohub:KEY, or a generator: path:N, grid:RxC, highway:N, geometric:N or ba:N, "
        "with options as in highway:4096,W=1000,seed=3.",
    ),
]
Epsilon = Annotated[float, typer.Option(metavar="E", help="The allowed error, in (0, 1].")]
Engine = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="trio or direct. By default trio up to 1,000 nodes, and direct above."),
]
Ids = Annotated[str | None, typer.Option(metavar="shuffled", help="Permute the nodes' IDs.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The source of all randomness in the run.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the report.")]
Trace = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a JSON Lines log of the rounds.")]
Output = Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the result as a table.")]


def choose_engine(engine: str | None, nodes: int) -> str:
    return engine if engine is not None else "trio" if nodes <= _LARGEST_FOR_TRIO else "direct"
