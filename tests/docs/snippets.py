"""Finding the manual's snippets, and running them as a reader would. CONTRIBUTING.md has the rules."""

import ast
import contextlib
import io
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pytest
import typer.main
from commands import invoke
from launching import LOOPBACK, MPIEXEC

import congest
from congest.cli import build_app

PROJECT = Path(__file__).parents[2]
PAGES = sorted([*PROJECT.glob("*.md"), *PROJECT.glob("docs/**/*.md")])
OUTPUTS = ("", "text", "json", "csv")
"""The languages of the blocks that show what was printed or stored."""
MOST_NODES = 1000


def blocks(text):
    """Yield the language and the code of each fenced block."""
    for _, language, code in re.findall(r"^( *)```(.*)\n((?s:.*?))^\1```$", text, re.MULTILINE):
        yield language.strip(), textwrap.dedent(code)


def promised(code):
    return re.findall(r"# prints (.*)", code)


def as_pattern(promise):
    """An ellipsis stands for any text."""
    return ".*".join(map(re.escape, promise.split("…")))


def congest_command(name):
    return typer.main.get_command(build_app([name])).commands[name]


class Reader:
    """Someone who works through one page, in the current folder."""

    def __init__(self):
        self._namespace = {"__name__": "__main__"}
        self._definitions = []
        self._missing_tools = set()
        shutil.copytree(PROJECT / "examples", "examples")

    def follow(self, text):
        for language, code in blocks(text):
            if language == "python":
                self._run_python(code)
            elif language in ("sh", "bash"):
                self._run_shell(code)
            else:
                assert language in OUTPUTS, f"no test knows how to run {language}"
                assert not re.match(r"(\$ )?congest |import ", code), f"name the language of {code}"
        if self._missing_tools:
            pytest.skip(f"all else ran, but {', '.join(self._missing_tools)} is not on PATH")

    def _run_python(self, code):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(code, self._namespace)
        printed, patterns = output.getvalue().splitlines(), [as_pattern(line) for line in promised(code)]
        assert len(printed) == len(patterns), f"{code}printed {printed}"
        assert all(map(re.fullmatch, patterns, printed)), f"{code}printed {printed}"
        kept = ast.Import, ast.ImportFrom, ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
        self._definitions += [ast.unparse(part) for part in ast.parse(code).body if isinstance(part, kept)]

    def _run_shell(self, code):
        subprocess.run(["bash", "-n"], input=code, text=True, check=True)
        for line in code.replace("\\\n", " ").replace(".venv/bin/", "").splitlines():
            words = shlex.split(line, comments=True)
            if code.startswith("#!") or re.search(r"# not tested: \w", line):
                _check_options(words)
            elif "pip install" in line:
                project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
                for extras in re.findall(r"\.\[(.*?)\]", line):
                    assert set(extras.split(",")) <= set(project["optional-dependencies"]), line
            elif words[:1] == ["make"]:
                in_ci = (PROJECT / ".ci" / "run").read_text("utf-8").splitlines()
                assert shlex.join(words) in in_ci, f".ci/run does not run {line}"
            elif "jq" in words and not shutil.which("jq"):
                self._missing_tools.add("jq")
            elif words:
                self._bring_files(words)
                printed = _run(_shrunk(line))
                assert all(re.search(as_pattern(each), printed) for each in promised(line)), printed

    def _bring_files(self, words):
        for name in {word.partition(":")[0] for word in words if not os.path.exists(word.partition(":")[0])}:
            if re.fullmatch(r"\w+\.py", name) and self._definitions:
                Path(name).write_text("\n".join(self._definitions), "utf-8")
            elif name == "roads.gr":
                Path(name).write_text("p sp 3 2\na 1 2 5\na 2 3 7\n", "utf-8")
            elif name in ("run.jsonl", "other.jsonl"):
                congest.sssp(congest.load_graph("grid:5x5"), engine="direct", trace=name, trace_level="nodes")


def _check_options(words):
    if "congest" in words:
        name, *arguments = words[words.index("congest") + 1 :]
        congest_command(name).make_context(name, arguments)


def _shrunk(line):
    def shrink(network):
        sides = [int(side) for side in network[2].split("x")]
        return network[0] if math.prod(sides) <= MOST_NODES else network[1] + ("8x8" if sides[1:] else "64")

    return re.sub(r"(?<= )([a-z-]+:)(\d+(?:x\d+)?)\b", shrink, line)


def _run(line):
    words = shlex.split(line, comments=True)
    if words[0] == "congest" and not re.search(r"[|<>;&$*]", line):
        return invoke(*words[1:]).stdout  # In this process, which saves the imports.
    line = re.sub(r"\bmpiexec -n \d+", lambda _: shlex.join([*MPIEXEC, *LOOPBACK, "-n", "2"]), line)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", line],
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    return done.stdout
