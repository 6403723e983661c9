"""No output replaces something that the user needs."""

import gzip
import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

import congest

RELEASED = Path(__file__).parents[1] / "released"
RESULTS = (RELEASED / "sweep-format-1.jsonl").read_bytes()
LOG = (RELEASED / "log-format-1.jsonl").read_bytes()
FILES = {
    "f.py": b"import overwriting_helper\nasync def p(node):\n    import late\n",
    "overwriting_helper.py": b"",
    "late.py": b"LIMIT = 3\n",
    "g.csv": b"from,to,weight\na,b,1\n",
    "k.e": b"1 2\n",
    "k.v": b"3\n",
    "results": RESULTS,
    "log": LOG,
    "log.gz": gzip.compress(LOG)[:-30],
    "index.html": b"<!doctype html>\n<title>Mine</title>",
    "paper.pdf": b"%PDF-1.5\n%\xd0\xd4\xc5\xd8\n",
    "table.csv": b"node,distance,parent\r\n0,0,\r\n",
    # Hop sets, which are also graphs. Only their having been read tells that they are needed.
    "r-8.txt": b"from,to,weight\r\n0,1,1\r\n",
    "t-8.txt": b"node,id,output\r\n0,1,1\r\n",
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    os.link(tmp_path / "r-8.txt", tmp_path / "hard")
    os.link(tmp_path / "overwriting_helper.py", tmp_path / "module")
    (tmp_path / "soft").symlink_to("k.v")
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "dangling").symlink_to("new")
    yield
    sys.modules.pop("overwriting_helper", None)


def contents():
    return {file.name: file.read_bytes() for file in Path().iterdir() if file.is_file()}


def command(line, **streams):
    arguments = [sys.executable, "-m", "congest", *line.split()]
    return subprocess.run(arguments, stderr=subprocess.PIPE, text=True, timeout=100, **streams)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sweep path:3 -o new --protocol f.py:p --csv f.py", "overwrite the input f.py"),
        ("sweep r-{n}.txt --size 8 -o new --csv r-8.txt", "holds something other than a table"),
        ("sweep t-{n}.txt --size 8 --ends 1,2 -o new --csv t-8.txt", "overwrite the input t-8.txt"),
        ("sweep path:3 -o overwriting_helper.py --protocol f.py:p", "overwrite the input"),
        ("sweep k.e -o soft", "overwrite the input k.v"),
        ("sweep -o results --csv log", "holds a log"),
        ("sssp k.e --output k.v", "overwrite the input k.v"),
        ("sssp k.e --view soft", "overwrite the input k.v"),
        ("diameter k.e --trace ./k.v", "overwrite the input k.v"),
        ("hopset k.e --output k.v", "overwrite the input k.v"),
        ("run f.py:p path:3 --trace module", "overwrite the input"),
        ("run f.py:p path:3 --trace late.py", "holds source code"),
        ("run f.py:p path:3 --output overwriting_helper.py", "holds source code"),
        ("sssp path:3 --trace results", "holds a sweep's results"),
        ("diameter path:3 --trace results", "holds a sweep's results"),
        ("hopset path:3 --output results", "holds a sweep's results"),
        ("view log -o results", "holds a sweep's results"),
        ("sssp path:3 --trace k.e", "holds something other than a log"),
        ("sssp path:3 --trace table.csv", "holds a table"),
        ("sssp path:3 --output log.gz", "holds a log"),
        ("sssp path:3 --output g.csv", "holds something other than a table"),
        ("sssp path:3 --output r-8.txt", "holds something other than a table"),
        ("hopset path:3 --output g.csv", "holds something other than a hop set"),
        ("sssp path:3 --view index.html", "holds something other than a replay"),
        ("plot results -o paper.pdf", "holds something other than a figure"),
        ("sssp path:3 --output loop", "symbolic links"),
        ("sssp path:3 --trace /dev/null --view new", "must be a regular file"),
        ("hopset r-8.txt --output hard", "overwrite the input r-8.txt"),
        ("sssp path:3 --trace dangling --view new", "overwrite the file for --trace"),
        ("sweep path:3 -o new --csv ./new", "overwrite the file for --output"),
    ],
)
def test_a_needed_file_is_refused_before_anything_is_written(line, cause):
    before = contents()
    result = invoke(*line.split(), status=2)
    assert cause in result.stderr.splitlines()[-1]
    assert (result.stdout, contents()) == ("", before)


def test_the_file_behind_standard_input_is_an_input():
    with open("r-8.txt") as graph:
        done = command("hopset - --output r-8.txt", stdin=graph)
    assert done.returncode == 2
    assert "overwrite the file on standard input" in done.stderr
    assert Path("r-8.txt").read_bytes() == FILES["r-8.txt"]


def test_the_file_behind_standard_output_is_an_output():
    with open("new", "w") as report:
        done = command("sssp path:3 --output new", stdout=report)
    assert done.returncode == 2
    assert "overwrite the file for standard output" in done.stderr


def test_dev_stdout_adds_to_the_file_that_it_is_redirected_to():
    with open("k.e", "a") as report:
        done = command("sssp path:3 --json --trace /dev/stdout --output /dev/stdout", stdout=report)
    assert done.returncode == 0, done.stderr
    lines = Path("k.e").read_text().splitlines()
    starts = ["1 2", '{"kind":"run"', "node,distance,parent", '{"format": 1']
    assert all(map(str.startswith, [lines[0], lines[1], lines[-5], lines[-1]], starts))


@pytest.mark.parametrize(
    "lines",
    [
        [
            "sssp path:3 --trace a.gz --output b --view c",
            "run colour path:3 --trace a.gz --output b --view c",
        ],
        ["sssp path:3 --source 0 --source 1 --output b", "hopset path:9 --output b"],
        ["sweep -o results --csv table.csv"],
        ["view log", "diameter path:3 --trace log", "diameter path:3 --trace log.gz"],
        ["plot results -o a.svg", "plot results -o a.png", "plot results -o a.pdf"],
        ["sssp path:3 --trace /dev/null --output /dev/null", "view log -o /dev/null"],
    ],
    ids=lambda lines: lines[0],
)
def test_a_command_replaces_earlier_output_of_the_same_kind(lines):
    for line in lines:
        invoke(*line.split())
        invoke(*line.split())


@pytest.mark.parametrize("name", ["results", "g.csv", "late.py", "paper.pdf"])
def test_python_calls_refuse_the_same_files(name):
    graph, results = congest.load_graph("path:3"), congest.read_sweep("results")
    calls = [
        lambda: congest.sssp(graph, trace=name),
        lambda: congest.run(graph, congest.protocols.colour, trace=name),
        lambda: results.to_csv(name),
    ]
    for call in calls + [lambda: congest.plot_sweep(results.where(status="ok"), name)] * name.endswith(
        ".pdf"
    ):
        with pytest.raises(congest.InputError, match="would be overwritten"):
            call()
    assert Path(name).read_bytes() == FILES[name]


@pytest.mark.parametrize(
    ("option", "name"), [("--output", "out.csv"), ("--trace", "run.jsonl"), ("--view", "run.html")]
)
def test_an_output_that_the_user_has_since_changed_is_replaced(option, name, tmp_path):
    (tmp_path / name).write_text("the earlier results, edited\n", "utf-8")
    invoke("sssp", "path:3", option, tmp_path / name)
    assert "edited" not in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize("text", ["1,2\n2,3\n", "Source,Target\na,b\n", "# roads\nBonn;Köln;25.5\n"])
def test_a_table_that_may_be_a_graph_is_kept(text, tmp_path):
    (tmp_path / "out.csv").write_text(text, "utf-8")
    invoke("sssp", "path:3", "--output", tmp_path / "out.csv", status=2)
    assert (tmp_path / "out.csv").read_text("utf-8") == text
