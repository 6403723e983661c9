"""The options that inject faults, and the line that reports them."""

import re
from collections.abc import Hashable
from typing import Annotated

import attrs
import typer

from congest.cli.report import count
from congest.errors import InputError
from congest.graphs.names import find_node
from congest.graphs.simple import Graph
from congest.scheduler.faults import Faults, LinkFailure
from congest.scheduler.results import FaultReport


@attrs.frozen
class FaultOptions:
    loss: Annotated[float, typer.Option(metavar="P", help="Lose each message with this probability.")] = 0
    crashes: Annotated[
        list[str] | None, typer.Option("--crash", metavar="NODE@ROUND", help="Crash a node. May be repeated.")
    ] = None
    link_failures: Annotated[
        list[str] | None,
        typer.Option(
            "--fail-link",
            metavar="U,V@ROUND",
            help="Fail a link, or with U>V one direction. May be repeated.",
        ),
    ] = None

    def faults(self, graph: Graph) -> Faults | None:
        if not any(attrs.astuple(self)):
            return None
        return Faults(
            loss=self.loss,
            crashes={find_node(graph, name): round for name, round in map(_with_round, self.crashes or ())},
            link_failures=[_link_failure(graph, *_with_round(text)) for text in self.link_failures or ()],
        )


def _with_round(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"(.+)@(\d{1,99})", text, re.DOTALL)
    return (match[1], int(match[2])) if match else (text, 0)


def _link_failure(graph: Graph, text: str, round: int) -> LinkFailure:
    # Names may hold commas too, so try each place to split.
    problem = InputError(f"--fail-link takes U,V@ROUND or U>V@ROUND, not {text!r}")
    for mark in re.finditer("[,>]", text):
        try:
            ends: list[Hashable] = [
                find_node(graph, name) for name in (text[: mark.start()], text[mark.end() :])
            ]
        except InputError as error:
            problem = error
        else:
            return LinkFailure(ends[0], ends[1], round, one_way=mark[0] == ">")
    raise problem


def describe_faults(faults: FaultReport) -> str:
    return f"{count(faults.lost_messages, 'message')} lost, {count(len(faults.crashed), 'node')} crashed"
