"""What cannot fit in memory is refused at every door, before it has filled it."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

import congest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells how much memory is left")

# One process for all cases, since its start takes longer than any of them. It prints how each ended.
CAPPED = """
import json, os, resource, subprocess, sys
import congest
from typer.testing import CliRunner
from congest.cli import build_app

def endless(text):
    script = 'yes "$0" | tr -d "$1"'
    text *= 1000
    writer = subprocess.Popen(["sh", "-c", script, text.strip(), "@" if "\\n" in text else "\\n"], stdout=-1)
    writers.append(writer)
    return f"/dev/fd/{writer.stdout.fileno()}"

def command(*words):
    result = CliRunner().invoke(build_app(words), words, catch_exceptions=False)
    return f"{result.exit_code} {result.stderr}"

build_app(["run", "sssp", "sweep", "info", "trace", "view"])
for room, call in json.loads(sys.argv[1]):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + room * 10**6, resource.getrlimit(resource.RLIMIT_AS)[1]))
    writers = []
    try:
        ending = str(eval(call))
    except BaseException as error:
        ending = f"{type(error).__name__} {error}"
    for writer in writers:
        writer.stdout.close()
        writer.wait()
    print(json.dumps(ending), flush=True)
"""
# The megabytes that are left, the call, and what it says.
CASES = [
    (10, "congest.load_graph('path:70000')", "InputError path:70000 does not fit in memory"),
    (5, "congest.read_graph('links')", "InputError links: it does not fit in memory"),
    (2000, "command('run', 'hkn_clique', 'path:3000')", "2 error: with the practical profile"),
    (2000, "command('sssp', 'path:900', '--model', 'clique')", "2 error: with the practical profile"),
    (200, "command('run', 'all_pairs_hops', 'path:3000')", "2 error: this run on 3,000 nodes"),
    (500, "command('run', 'colour', 'path:9000', '--model', 'clique')", "2 error: this run on 9,000 nodes"),
    *(
        (2000, f"command({words}, 'claim')", "2 error: claim: line 1: 29,000,000 nodes would take")
        for words in (
            "'info'",
            "'run', 'colour'",
            "'sssp', '--model', 'streaming'",
            "'sweep', '-o', 'results'",
        )
    ),
    (2000, "congest.read_graph('claim')", "InputError claim: line 1: 29,000,000 nodes would take"),
    (2000, "command('hopset', 'grid:4000x4000')", "2 error: grid:4000x4000, with 16,000,000 nodes"),
    (2000, "command('sweep', 'ba:99999,m=500', '-o', 'results')", "2 error: ba:99999, with 99,999 nodes"),
    (2000, "congest.load_graph('geometric:20000,radius=1')", "InputError geometric:20000, with"),
    (
        200,
        "command('sweep', 'path', '--size', '3,4,5', '--seed', '1:100000', '-o', 'results')",
        "2 error: the plan of 300,000 runs",
    ),
    (200, "command('info', '/dev/zero')", "2 error: /dev/zero: it has NUL bytes"),
    (200, "command('info', endless('a'), '--limit', 'line=1e5')", "the length of a line is over the limit"),
    (60, "command('info', endless('{'))", "the graph in its first"),
    (60, "congest.read_graph(endless('1 2\\n'))", "the graph in its first"),
    (200, "command('trace', '/dev/zero')", "2 error: /dev/zero is not a log"),
    (200, "command('view', '/dev/zero')", "2 error: /dev/zero is not a log"),
    (60, "congest.read_trace(endless('{'))", "line 1 does not end within"),
    (100, "command('trace', 'bomb.gz')", "2 error: bomb.gz: line 2 does not end within"),
    (100, "command('run', 'p.py:greedy', 'path:3')", "1 error: out of memory"),
    (100, "congest.load_graph('path:75000').size()", "74999"),
]


@pytest.fixture(scope="module")
def endings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    (folder / "claim").write_text("p sp 29000000 1\na 1 2 1\n")
    (folder / "links").write_text("".join(f"{v} {v + 1}\n" for v in range(70_000)))
    (folder / "p.py").write_text("async def greedy(node):\n    return bytearray(10**9)\n")
    congest.run(nx.path_graph(2), congest.protocols.colour, trace=folder / "log")
    header = (folder / "log").read_bytes().splitlines(keepends=True)[0]
    (folder / "bomb.gz").write_bytes(gzip.compress(header) + gzip.compress(b"[" * 10**6) * 3000)
    calls = json.dumps([case[:2] for case in CASES])
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, calls], cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return dict(zip(CASES, map(json.loads, done.stdout.splitlines()), strict=True))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[1])
def test_under_a_cap_each_door_gives_one_line(endings, case):
    (line,) = endings[case].splitlines()
    assert case[2] in line


def test_a_sweep_refuses_the_protocols_that_run_refuses():
    arguments = "sweep", "path:3000", "--protocol", "hkn_clique", "--timeout", "20", "-o", "results"
    assert "--force" in invoke(*arguments, status=1).stderr


def test_force_starts_a_protocol_that_would_be_refused(monkeypatch):
    monkeypatch.setattr("congest.solve.effort._MOST_ENTRIES", 1)
    assert "--force" in invoke("run", "hkn_clique", "path:5", status=2).stderr
    invoke("run", "hkn_clique", "path:5", "--force")


@pytest.mark.parametrize(
    "content",
    [
        "p sp 1000001 1\na 1 2 1\n",
        "*Vertices 1000001\n",
        "%%MatrixMarket matrix coordinate pattern general\n1000001 1000001 0\n",
        "<NUMBER OF NODES> 1000001\n",
        "SECTION Graph\nNodes 1000001\nEND\n",
    ],
)
def test_a_few_bytes_cannot_announce_millions_of_nodes(content):
    Path("g").write_text(content)
    with pytest.raises(congest.InputError, match="--limit expansion="):
        congest.read_graph("g")


def test_a_repeated_header_makes_its_nodes_once():
    from congest.graphs.reading import EdgeFile

    Path("g").write_text("SECTION Graph\n" + "Nodes 5\n" * 9 + "END\n")
    assert len(list(EdgeFile("g"))) == 5


def test_long_lines_of_ordinary_files_are_read():
    graph = nx.Graph([(0, 1)], name="x" * 10**7)
    congest.run(graph, congest.protocols.colour, trace="log")
    first, *_, last = congest.read_trace("log")
    assert (first.graph["name"], last.status) == (graph.name, "finished")
    Path("g").write_text(json.dumps({"links": [{"source": 0, "target": 1}], "note": "x" * 10**6}))
    assert congest.read_graph("g", limits=congest.Limits(line=10)).size() == 1


def test_a_log_in_a_pipe_is_refused_and_not_misread():
    congest.run(nx.path_graph(2), congest.protocols.colour, trace="log")
    with subprocess.Popen(["cat", "log"], stdout=subprocess.PIPE) as writer:
        assert "save it to a file" in invoke("trace", f"/dev/fd/{writer.stdout.fileno()}", status=2).stderr
