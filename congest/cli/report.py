"""The parts that reports are made of."""

import json
from collections.abc import Iterable
from typing import Any

from rich import box
from rich.table import Table

from congest.cli.terminal import console, printable
from congest.graphs.simple import Graph
from congest.scheduler.results import Cost
from congest.traces.values import plain

JSON_FORMAT = 1


def print_json(fields: dict[str, Any]) -> None:
    print(json.dumps({"format": JSON_FORMAT, **plain(fields)}, allow_nan=False))


def print_facts(facts: Iterable[tuple[str, str]]) -> None:
    for name, text in facts:
        line = console()
        line.print(f"{name:<14}", style="bold", end="")
        line.print(printable(text))


def print_phases(cost: Cost) -> None:
    table = Table(box=box.SIMPLE, show_footer=True, pad_edge=False)
    table.add_column("Phase", "total")
    table.add_column("Rounds", f"{cost.rounds:,}", justify="right")
    table.add_column("Messages", f"{cost.messages:,}", justify="right")
    for phase in cost.phases:
        table.add_row(printable(phase.name), f"{phase.rounds:,}", f"{phase.messages:,}")
    console().print(table)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def describe_network(graph: Graph) -> str:
    return f"{graph.name}: {count(len(graph), 'node')}, {count(graph.number_of_edges(), 'link')}"
