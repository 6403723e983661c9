import collections
import json

import networkx as nx
import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

import congest


async def chatter(node):
    with node.phase("talk"):
        node.broadcast(1)
        await node.next_round()
        if node.id == 1:
            node.send(2, node.input)
        await node.next_round()
    with node.phase("rest"):
        node.broadcast(None)
        while node.round < 6:
            await node.wait(until=6)
        node.log.info("done", note="\x1b[31m[bold]")


def record(name, value=5, level="messages"):
    return congest.run(nx.path_graph("abc"), chatter, inputs={"b": value}, trace=name, trace_level=level)


def test_the_summary_has_idle_shares_and_the_busiest():
    record("log", level="nodes")
    summary = json.loads(invoke("trace", "log", "--json").stdout)
    assert summary["phases"] == [
        {"name": "talk", "rounds": 2, "messages": 5, "bits": 7, "idle_share": 0},
        {"name": "rest", "rounds": 4, "messages": 4, "bits": 4, "idle_share": 0.75},
    ]
    assert summary["busiest_links"] == [["b", "c", 5], ["a", "b", 4]]
    assert summary["busiest_nodes"][0] == ["b", 5]
    assert "75%" in invoke("trace", "log").stdout


@pytest.mark.parametrize("model", ["broadcast", "clique"])
def test_the_busiest_links_agree_with_the_messages(model):
    invoke("sssp", "ba:12", "--model", model, "--trace", "log.gz", "--trace-level", "messages")
    messages = (record for record in congest.read_trace("log.gz") if record.kind == "message")
    counts = collections.Counter(frozenset((str(m.node), str(m.to))) for m in messages)
    listed = json.loads(invoke("trace", "log.gz", "--json").stdout)["busiest_links"]
    assert [count for *_, count in listed] == [counts[frozenset(ends)] for *ends, _ in listed]
    assert listed[0][2] == max(counts.values())


def test_a_truncated_log_is_summarised_as_far_as_it_goes(tmp_path):
    record("log", level="rounds")
    (tmp_path / "log").write_text("".join((tmp_path / "log").read_text().splitlines(keepends=True)[:4]))
    summary = json.loads(invoke("trace", "log", "--json").stdout)
    assert (summary["status"], summary["rounds"], summary["phases"][0]["messages"]) == ("truncated", 2, 5)


def test_records_are_selected_and_stay_text():
    record("log")
    lines = invoke(
        "trace", "log", "--node", "c", "--phase", "talk", "--rounds", "2:", "--json"
    ).stdout.splitlines()
    assert list(map(json.loads, lines)) == [
        {"kind": "message", "round": 2, "node": 1, "to": 2, "phase": "talk", "bits": 3, "message": 5}
    ]
    assert "done note=\\x1b[31m[bold]" in invoke("trace", "log", "--rounds", "6").stdout


def test_a_nodes_story_is_told_in_the_users_terms(tmp_path):
    (tmp_path / "g").write_text("Rome Pisa 0\nPisa Genoa 1.5\n")
    invoke("sssp", "g", "--epsilon", "0.01", "--trace", "log", "--trace-node", "Genoa")
    assert "estimate=1.5 by=Pisa" in invoke("trace", "log", "--node", "Genoa").stdout


@pytest.mark.parametrize(
    ("value", "level", "said"),
    [
        (5, "nodes", "same run"),
        (6, "messages", "part in round 2, at node b."),
        (9, "rounds", "part in round 2."),
    ],
)
def test_the_difference_names_the_first_round_and_node(value, level, said):
    record("first")
    record("second", value, level)
    assert said in invoke("trace", "first", "--diff", "second").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["trace", "missing"], "no such file"),
        (["trace", "log", "--node", "a"], "--trace-level nodes"),
        (["trace", "log", "--rounds", "9:2"], "FIRST:LAST"),
        (["view", "log", "-o", "log"], "overwrite"),
        (["sssp", "path:3", "--trace-level", "nodes"], "--trace FILE"),
        (["sssp", "path:3", "--trace", "log", "--trace-level", "all"], "'messages'"),
        (["sssp", "path:3", "--model", "streaming", "--view", "x.html"], "no rounds"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause):
    record("log", level="rounds")
    (line,) = invoke(*arguments, status=2).stderr.splitlines()
    assert cause in line


def test_a_replay_is_written_beside_its_log_or_without_one(tmp_path):
    record("run.jsonl.gz")
    assert invoke("view", "run.jsonl.gz").stdout == f"{tmp_path / 'run.html'}\n"
    assert str(tmp_path / "direct.html") in invoke("sssp", "path:5", "--view", "direct.html").stdout
    assert {file.name for file in tmp_path.iterdir()} == {"run.jsonl.gz", "run.html", "direct.html"}


def test_a_log_that_is_cut_off_is_not_called_different(tmp_path):
    record("whole")
    (tmp_path / "part").write_text("".join((tmp_path / "whole").read_text().splitlines(keepends=True)[:5]))
    assert "cut off" in invoke("trace", "whole", "--diff", "part").stdout
