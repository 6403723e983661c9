"""The examples and the code in the manual run as written."""

import re
import runpy
from pathlib import Path

import networkx as nx
import pytest

import congest

PROJECT = Path(__file__).parents[1]


def test_the_async_script(capsys):
    runpy.run_path(str(PROJECT / "examples" / "async_script.py"), run_name="__main__")
    lengths = dict(re.findall(r"(\S+): ([\d.]+) km", capsys.readouterr().out))
    truth = round(nx.dijkstra_path_length(congest.load_graph("topohub:sndlib/germany50"), 0, 20), 2)
    assert float(lengths["bellman-ford"]) == truth <= float(lengths["hkn"]) <= 1.25 * truth


def test_the_new_protocol(capsys):
    runpy.run_path(str(PROJECT / "examples" / "new_protocol.py"), run_name="__main__")
    graph = congest.load_graph("grid:10x10")
    favourite = {v: min((data["weight"], u) for u, data in graph[v].items())[1] for v in graph}
    expected = sum(favourite[u] == v and favourite[v] == u for u, v in graph.edges)
    assert capsys.readouterr().out.startswith(f"{expected} links")


PAGES = [
    page
    for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
    if "```python" in page.read_text("utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_code_prints_what_it_says(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    exec(compile(code, page.name, "exec"), {"__name__": "__main__"})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", code)


def test_the_map_of_the_paper_names_real_functions_and_tests():
    tests = "".join(
        re.findall(r"def test_\w+", "".join(f.read_text("utf-8") for f in PROJECT.glob("tests/*.py")))
    )
    table = (PROJECT / "docs" / "paper.md").read_text("utf-8").partition("## ")[0]
    rows = re.findall(r"\| (.*) \| `(\w+)` \|$", table, re.MULTILINE)
    assert len(rows) > 20
    for functions, test in rows:
        assert test in tests
        for package, name in re.findall(r"`(congest\.)?(\w+)`", functions):
            assert hasattr(congest if package else congest.protocols, name)
