"""A closed pipe or a full disk costs no file that could be written, and never gives a traceback."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs /dev/full")

RELEASED = Path(__file__).parents[1] / "released"
FULL = "error: cannot write to standard output: No space left on device\n"
CHATTY = """
async def once(node):
    print("x" * 100_000)

async def for_ever(node):
    while True:
        await once(node)
        await node.next_round()
"""


@contextlib.contextmanager
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        yield pipe


def full_disk():
    return open("/dev/full", "w")


def command(line, **streams):
    Path("p.py").write_text(CHATTY)
    Path("log").write_bytes((RELEASED / "log-format-1.jsonl").read_bytes())
    arguments = [sys.executable, "-m", "congest", *line.split()]
    done = subprocess.run(arguments, **{"stderr": subprocess.PIPE, **streams}, text=True, timeout=100)
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("sssp path:5 --output out.csv --view out.html", ["out.csv", "out.html"]),
        ("run p.py:once path:3 --output out.csv", ["out.csv"]),
        ("hopset path:9 --output out.csv", ["out.csv"]),
        ("sssp path:5 --output /dev/stdout --view out.html", ["out.html"]),
        ("run p.py:for_ever path:3", []),
    ],
)
def test_a_closed_pipe_ends_quietly_with_the_files_written(line, files):
    with closed_pipe() as pipe:
        assert command(line, stdout=pipe) == (141, "")
    assert all(Path(file).stat().st_size for file in files)


@pytest.mark.parametrize("line", ["--help", "list", "trace log --json", "sssp path:5 --output out.csv"])
def test_a_full_disk_under_standard_output_gets_one_line(line):
    with full_disk() as disk:
        assert command(line, stdout=disk) == (1, FULL)
    assert Path("out.csv").exists() == ("out.csv" in line)


def test_a_standard_output_that_the_shell_has_closed_gets_one_line():
    assert command("list", preexec_fn=lambda: os.close(1)) == (
        1,
        "error: cannot write to standard output: it is closed\n",
    )


def test_a_warning_that_cannot_be_shown_stops_nothing():
    Path("g").write_text("a b\nc d\n")
    with closed_pipe() as pipe:
        assert command("sssp g --output out.csv", stdout=subprocess.DEVNULL, stderr=pipe) == (0, None)
    assert Path("out.csv").exists()


@pytest.mark.parametrize("command", ["sssp", "run colour"])
@pytest.mark.parametrize(("failing", "other"), [("--output", "--view"), ("--view", "--output")])
def test_a_file_that_fails_is_named_and_costs_neither_the_other_nor_the_report(command, failing, other):
    result = invoke(*command.split(), "path:5", failing, "/dev/full", other, "out", status=1)
    assert result.stderr == "error: /dev/full: No space left on device\n"
    assert "5 nodes" in result.stdout
    assert Path("out").stat().st_size


def test_a_replay_that_fails_does_not_hide_why_the_run_failed():
    said = invoke("run", "colour", "path:5", "--max-rounds", "1", "--view", "/dev/full", status=1).stderr
    assert "no replay was written" in said
    assert "max_rounds" in said


@pytest.mark.parametrize("command", ["sssp path:5", "run colour path:5", "hopset path:9"])
def test_the_files_are_there_when_the_report_begins(command, monkeypatch):
    seen = []
    monkeypatch.setattr("congest.cli.report.print_json", lambda _: seen.append(os.listdir()))
    invoke(*command.split(), "--json", "--output", "out.csv")
    assert seen == [["out.csv"]]
