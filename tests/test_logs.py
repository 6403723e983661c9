import json
import math
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
import structlog

import congest

SAMPLE = Path(__file__).parent / "samples" / "log-format-1.jsonl"


def read(path):
    return [json.loads(line, parse_constant=pytest.fail) for line in path.read_text().splitlines()]


async def relay(node):
    with node.phase("relay"):
        if not node.input:
            node.log.info("heard", senders=set(await node.wait()))
        node.broadcast("hi")
    with node.phase("rest"):
        while node.round < 50:
            await node.wait(until=50)
        node.log.debug("awake", estimate=math.inf)
        node.broadcast(None)


def test_a_log_equals_the_stored_sample_of_its_format(engine, tmp_path):
    congest.run(nx.path_graph("abc"), relay, inputs={"a": True}, engine=engine, trace=tmp_path / "log")
    first, *rest = read(SAMPLE)
    assert read(tmp_path / "log") == [first | {"engine": engine}, *rest]


def test_round_lines_add_up_and_are_in_order(engine, tmp_path):
    result = congest.sssp(congest.load_graph("grid:5x5"), engine=engine, trace=tmp_path / "log")
    lines = read(tmp_path / "log")
    rounds = [line for line in lines if line["kind"] == "round"]
    assert sum(line["messages"] for line in rounds) == result.messages == lines[-1]["messages"]
    assert sum(line["bits"] for line in rounds) == result.bits
    assert len(rounds) < result.rounds == lines[-1]["rounds"]
    assert [line["round"] for line in lines[1:-1]] == sorted(line["round"] for line in lines[1:-1])
    assert [line["phase"] for line in lines if line["kind"] == "phase"] == [
        phase.name for phase in result.phases
    ]


def test_values_are_copied_when_logged_and_cannot_displace_the_fields(engine, tmp_path):
    async def protocol(node):
        seen = [1]
        node.log.bind(kind="mine").warning("saw", seen=seen, node="x", raw=b"\xff", thing=object())
        seen.append(2)

    congest.run(nx.empty_graph(1), protocol, engine=engine, trace=tmp_path / "log")
    assert read(tmp_path / "log")[1] == {
        "kind": "node",
        "round": 0,
        "node": 0,
        "phase": "",
        "level": "warning",
        "event": "saw",
        "kind_": "mine",
        "node_": "x",
        "seen": [1],
        "raw": "b'\\xff'",
        "thing": "<object object>",
    }


def test_a_failed_run_says_so_in_its_last_line(engine, tmp_path):
    async def protocol(node):
        await node.next_round()
        node.log.info("about to fail")
        raise KeyError(node.id)

    with pytest.raises(KeyError):
        congest.run(nx.path_graph(2), protocol, engine=engine, trace=tmp_path / "log")
    *_, first, second, end = read(tmp_path / "log")
    assert (first["node"], second["node"]) == (0, 1)
    assert (end["kind"], end["status"], end["error"], end["rounds"]) == ("end", "failed", "KeyError: 0", 1)


@pytest.mark.parametrize("traced", [True, False])
def test_the_applications_structlog_is_left_alone(traced, tmp_path, capsys):
    with structlog.testing.capture_logs() as captured:
        before = structlog.get_config()
        congest.run(nx.path_graph(2), relay, inputs={0: True}, trace=tmp_path / "log" if traced else None)
        assert structlog.get_config() == before
    assert captured == []
    assert capsys.readouterr() == ("", "")


SCRIPT = """
import sys, congest, networkx
graph = congest.load_graph("highway:120,W=50")
graph = networkx.relabel_nodes(graph, lambda v: f"n{v}")
paths = congest.sssp(graph, "n7", 0.25, engine=sys.argv[1], ids="shuffled", trace=sys.argv[2])
print(paths.distances, paths.parents, paths.phases, paths.overlay)
"""


def test_engines_agree_under_any_hash_seed(tmp_path):
    runs = set()
    for engine, hash_seed in [("trio", "1"), ("trio", "2"), ("direct", "3"), ("direct", "4")]:
        command = [sys.executable, "-c", SCRIPT, engine, tmp_path / "log"]
        printed = subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": hash_seed})
        runs.add((printed, (tmp_path / "log").read_text().replace(f'"engine":"{engine}"', "")))
    assert len(runs) == 1
