import csv
import json
import os
import re
import signal
import subprocess
import sys

import networkx as nx
import pytest
from typer.testing import CliRunner

import congest
from congest.cli import app


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments, status=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_the_demo_reports_on_a_real_network():
    result = invoke("sssp", "topohub:caida/2024-08/7018", "--epsilon", "0.25")
    for part in ("594 nodes", "trio engine", "types", "Overlay", "Hop set", "Bellman-Ford"):
        assert part in result.stdout
    before, after = re.search(r"([\d.]+) before certification, ([\d.]+) after", result.stdout).groups()
    assert 1 <= float(after) <= float(before) <= 1.25
    assert result.stderr == ""


def test_json_holds_the_answer_and_counts_that_add_up(tmp_path):
    (tmp_path / "g.txt").write_text("1 2 3\n2 3 4\n1 3 9\n7 8 1\n")
    result = invoke("sssp", "g.txt", "--source", "3", "--epsilon", "0.01", "--json", "--trace", "log")
    answer = json.loads(result.stdout)
    assert answer["distances"] == {"1": 7, "2": 4, "3": 0, "7": None, "8": None}
    assert answer["parents"] == {"1": "2", "2": "3", "3": None, "7": None, "8": None}
    expected = {"format": 1, "nodes": 5, "edges": 4, "source": "3", "epsilon": 0.01, "algorithm": "hkn"}
    assert answer.items() >= (expected | {"profile": "practical", "model": "broadcast", "stretch": 1}).items()
    assert set(answer["overlay"]) == {"centers", "edges", "hop_set_edges", "hops_before", "hops_after"}
    assert answer["bellman_ford"]["rounds"] == 3
    end = json.loads((tmp_path / "log").read_text().splitlines()[-1])
    for measure in ("rounds", "messages", "bits"):
        assert sum(phase[measure] for phase in answer["phases"]) == answer[measure] == end[measure]
    assert result.stderr == "warning: only the source's component is simulated: 3 of 5 nodes\n"


@pytest.mark.parametrize(("n", "engine"), [(1000, "trio"), (1001, "direct")])
def test_the_engine_follows_the_size(n, engine):
    assert f"{engine} engine" in invoke("sssp", f"ba:{n}", "--algorithm", "bellman-ford").stdout


def test_a_source_may_be_named_by_its_label():
    answer = json.loads(invoke("sssp", "topohub:sndlib/polska", "--source", "Warsaw", "--json").stdout)
    assert congest.load_graph("topohub:sndlib/polska").nodes[int(answer["source"])]["label"] == "Warsaw"


def test_names_stay_text_in_the_terminal_and_the_table(tmp_path):
    name = "[bold]\x1b[31m:smile:"
    (tmp_path / "g.tsv").write_text(f"{name}\t=1+1\t2.5\n=1+1\t@x\t0\n")
    result = invoke("sssp", "g.tsv", "--algorithm", "bellman-ford", "--output", "out.csv")
    assert "[bold]\\x1b[31m:smile:" in result.stdout
    with open("out.csv", newline="") as file:
        rows = list(csv.reader(file))
    assert rows[0] == ["node", "distance", "parent"]
    assert rows[2:] == [["'=1+1", "2.5", rows[1][0]], ["'@x", "2.5", "'=1+1"]]


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        (None, ["missing.gr"], "missing.gr: no such file"),
        ("1 2 3\n\n2 3 x\n", ["g"], "line 3"),
        ("p sp 2 1\na 1 3 5\n", ["g"], "line 2"),
        ("1 2 -3\n", ["g"], "negative"),
        ("# nothing\n", ["g"], "empty"),
        ("Denver Omaha\n", ["g", "--source", "denvre"], "Nearest: 'Denver'"),
        (None, ["path:50", "--source", "51"], "Nearest: 49, 48, 47"),
        (None, ["path:5", "--epsilon", "0"], "(0, 1]"),
        (None, ["path:5", "--epsilon", "1.5"], "(0, 1]"),
        (None, ["path:5", "--engine", "fast"], "'trio', 'direct'"),
        (None, ["path:0"], "empty"),
        (None, ["grid:5"], "grid:64x64"),
        (None, ["path:5,w=3"], "W, seed"),
        (None, ["path:5,W=0"], "positive"),
        (None, ["torus:5"], "highway"),
        (None, ["topohub:germany50"], "sndlib/germany50"),
        (None, ["path:5", "--output", "no/out.csv"], "does not exist"),
        (None, ["path:5", "--trace", "."], "folder"),
        ("1 2\n", ["g", "--trace", "./g"], "overwrite the graph"),
        (None, ["path:5", "--trace", "x", "--output", "x"], "overwrite"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(tmp_path, content, arguments, cause):
    if content is not None:
        (tmp_path / "g").write_text(content)
    result = invoke("sssp", *arguments, status=2)
    (line,) = result.stderr.splitlines()
    assert cause in line
    assert result.stdout == ""


def test_old_files_survive_bad_input_and_a_failed_write(tmp_path, monkeypatch):
    for name in ("out.csv", "log"):
        (tmp_path / name).write_text("precious")
    invoke("sssp", "path:5", "--source", "9", "--output", "out.csv", "--trace", "log", status=2)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space left" in invoke("sssp", "path:5", "--output", "out.csv", status=1).stderr
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {
        "out.csv": "precious",
        "log": "precious",
    }


def test_the_table_holds_every_node(tmp_path):
    invoke("sssp", "grid:4x4", "--algorithm", "bellman-ford", "--output", "out.csv")
    rows = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    truth = nx.single_source_dijkstra_path_length(congest.load_graph("grid:4x4"), 0)
    assert {int(row["node"]): int(row["distance"]) for row in rows} == truth


def test_a_terminal_sees_progress_and_ctrl_c_says_how_far_it_got(tmp_path):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "congest", "sssp", "grid:64x64", "--output", "out.csv"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={"TERM": "xterm", "PATH": os.environ["PATH"]},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        shown = b""
        while b'in phase "' not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while not re.search(rb"Interrupted\. Stopped after [\d,]+ rounds", shown):
            shown += os.read(ours, 4096)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(ours)
    assert b"Traceback" not in shown
    assert list(tmp_path.iterdir()) == []
