"""A count changes only when an algorithm is changed on purpose, and never with the simulator."""

import json
from pathlib import Path

import pytest
from counts import GRAPHS, RUNS, count

STORED = json.loads(Path(__file__).with_name("counts.json").read_text("utf-8"))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("name", RUNS)
def test_rounds_messages_and_bits_are_the_stored_ones(engine, name, graph):
    assert count(name, graph, engine) == STORED[f"{name} on {graph}"]
