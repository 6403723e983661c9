import json
import re
from pathlib import Path

from commands import _in_an_empty_folder, invoke  # noqa: F401


def runs_in(page):
    data = re.search(r'type="application/json">(.*?)</script>', Path(page).read_text("utf-8"))[1]
    return [run["about"]["problem"]["algorithm"] for run in json.loads(data)]


def test_explain_prints_the_steps_and_their_total():
    Path("g.csv").write_text("source,target,weight\n[red]a,b,1.5\nb,c,0.25\nx,y,1\n")
    arguments = "sssp", "g.csv", "--algorithm", "bellman-ford", "--explain", "c", "--explain", "y"
    printed = " ".join(invoke(*arguments).stdout.split())
    assert "link [red]a → b 1.5 bellman-ford 1 link b → c 0.25 bellman-ford 2" in printed
    assert "total 1.75" in printed
    assert "none from [red]a to y: no path leads there" in printed
    reached, unreached = json.loads(invoke(*arguments, "--json").stdout)["explanations"]
    assert [(step["path"], step["length"]) for step in reached["steps"]] == [
        (["[red]a", "b"], 1.5),
        (["b", "c"], 0.25),
    ]
    assert (reached["estimate"], unreached["estimate"], unreached["steps"]) == (1.75, None, [])


def test_what_cannot_work_is_refused_before_the_run():
    for options, cause in [
        (("--explain", 99), "99"),
        (("--explain", 1, "--model", "streaming"), "leave out --explain"),
        (("--beside", "adaptive"), "add --view"),
        (("--beside", "dijkstra", "--view", "page.html"), "--beside must be one of"),
    ]:
        assert cause in invoke("sssp", "path:5", *options, status=2).output


def test_two_runs_go_on_one_page():
    invoke("sssp", "path:5", "--view", "one.html", "--beside", "bellman-ford", "--trace", "a.jsonl")
    assert runs_in("one.html") == ["hkn", "bellman-ford"]
    invoke("sssp", "path:5", "--algorithm", "adaptive", "--trace", "b.jsonl")
    invoke("view", "b.jsonl", "a.jsonl")
    assert runs_in("b.html") == ["adaptive", "hkn"]
    assert "a.jsonl" in invoke("view", "b.jsonl", "a.jsonl", "-o", "a.jsonl", status=2).output
