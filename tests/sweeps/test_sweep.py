"""What a sweep runs and records."""

import csv
import functools
import itertools
import json
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401
from sweeping import PROTOCOLS, lines

import congest

sweep = functools.partial(congest.sweep, workers=1, progress=False)


async def chatter(node, rounds=1):
    for _ in range(rounds + (node.input or 0)):
        node.broadcast(node.random.randrange(1 << 30))
        await node.next_round()


def test_the_product_equals_direct_calls_and_idle_axes_do_not_multiply(tmp_path):
    results = sweep(
        "highway:{n},W=9",
        "out.jsonl",
        sizes=[12, 20],
        seeds=[1, 2],
        algorithms=["bellman-ford", "hkn"],
        epsilons=[0.25, 1],
        profiles=["practical", "fewest-rounds"],
        protocols=chatter,
        source=3,
        workers=2,
    )
    methods = [{"algorithm": "bellman-ford"}]
    methods += [{"profile": p, "epsilon": e} for p in ("practical", "fewest-rounds") for e in (0.25, 1)]
    cases = itertools.product([12, 20], [1, 2], [*methods, None])
    for record, (n, seed, method) in zip(results, cases, strict=True):
        graph = congest.load_graph(f"highway:{n},W=9,seed={seed}")
        if method:
            direct = congest.sssp(graph, 3, seed=seed, engine="direct", **method)
            assert record.items() >= {**method, "stretch": direct.stretch}.items()
            assert record.get("overlay_centers") == (direct.overlay and direct.overlay.centers)
        else:
            direct = congest.run(graph, chatter, inputs={3: True}, seed=seed, engine="direct")
        expected = {
            **{measure: getattr(direct, measure) for measure in ("rounds", "messages", "bits")},
            "nodes": n,
            "edges": graph.size(),
            "hop_diameter": nx.diameter(graph),
            "seed": seed,
            "status": "ok",
            "version": congest.__version__,
        }
        assert record.items() >= expected.items()
    assert sorted(lines("out.jsonl"), key=str) == sorted(results, key=str)


def test_every_kind_of_graph():
    Path("roads.csv").write_text("a;b;km\nx;y;1,5\ny;z;2\nu;v;1\n")
    graphs = {
        "file": "roads.csv",
        "seeded": "geometric:30,seed=7",
        "arrows": nx.DiGraph([("a", "b"), ("b", "a"), ("b", "c")]),
        "ring": lambda n, seed: nx.cycle_graph(n + seed),
        "square": "grid",
        "ladder": "grid:2x{n}",
    }
    with pytest.warns(UserWarning, match="file: only the source's component|arrows: the DiGraph"):
        results = sweep(graphs, sizes=10, seeds=[0, 1], algorithms="bellman-ford")
    seeded = congest.load_graph("geometric:30,seed=7").size()
    assert [(run["graph"], run["reachable"], run["edges"]) for run in results] == [
        *[("file", 3, 3)] * 2,
        *[("seeded", 30, seeded)] * 2,
        *[("arrows", 3, 2)] * 2,
        ("ring:10", 10, 10),
        ("ring:10", 11, 11),
        *[("square:3", 9, 12)] * 2,
        *[("ladder:10", 20, 28)] * 2,
    ]


def test_solvers_numbers_and_models():
    results = sweep(
        "path:9",
        solvers=["hopset", "gather"],
        numbers={"ball_size": [1, 3]},
        models=["broadcast", "streaming"],
    )
    graph = congest.load_graph("path:9")
    assert len(results) == 6
    for run in results:
        profile = congest.Profile(ball_size=run["numbers.ball_size"])
        direct = congest.sssp(graph, profile=profile, solver=run.get("solver"), model=run["model"])
        assert (run.get("rounds"), run.get("passes")) == (direct.rounds or None, direct.passes)
    assert {run["method"] for run in results} == {"hkn practical", "hkn practical gather"}


def test_failures_are_recorded_and_the_rest_go_on():
    Path("p.py").write_text(PROTOCOLS)
    command = ["sweep", "path:3", "-o", "out.jsonl", "--workers", 1, "--timeout", 1, "--json"]
    result = invoke(*command, "--protocol", "p.py:spin,p.py:crash,p.py:divide,p.py:count", status=1)
    spin, crash, divide, count = json.loads(result.stdout)["runs"]
    assert (spin["status"], spin["nodes"]) == ("timeout", 3)
    assert (crash["status"], "SIGKILL" in crash["error"]) == ("failed", True)
    assert "`return 1 / node.id`: ZeroDivisionError" in divide["error"]
    assert (count["status"], count["rounds"]) == ("ok", 3)
    assert "3 runs failed or timed out" in result.stderr


def test_the_command_takes_lists_inputs_and_reading_options():
    Path("=net.txt").write_bytes("Київ Львів 5 1\nЛьвів Одеса 7 1\nКиїв Одеса 1 9\n".encode("cp1251"))
    options = ["--encoding", "cp1251", "--weight", 4, "--input", "Одеса", "--seed", "0:1,5"]
    options += ["--protocol", "bellman-ford", "--bandwidth", "50,60", "--workers", 1]
    result = invoke("sweep", "=net.txt", "-o", "out.jsonl", "--csv", "out.csv", *options)
    assert "6 of 6 runs" in result.stderr
    assert "bellman_ford, bandwidth = 50" in result.stdout
    graph = congest.read_graph("=net.txt", 4, encoding="cp1251")
    direct = congest.run(graph, congest.protocols.bellman_ford, inputs={"Одеса": True}, until_quiet=True)
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8").splitlines()))
    assert [(row["graph"], row["seed"], row["bandwidth"], int(row["bits"])) for row in rows] == [
        ("'=net.txt", seed, bandwidth, direct.bits) for seed in "015" for bandwidth in ("50", "60")
    ]


SCRIPT = """
import attrs, congest, functools, helpers

@attrs.frozen
class Token:
    value: int = 7

SEEN = []

@functools.cache
def depth(n):
    return n and 1 + depth(n - 1)

async def mine(node):
    SEEN.append(node.id)
    node.broadcast(Token())
    await node.wait(until=2 if node.input in {"a", "b", "c"} else 1)
    await node.wait(until=depth(helpers.rounds()) + len(SEEN))

runs = congest.sweep("path:2", "out.jsonl", protocols=mine, seeds=[0, 1], workers=1, progress=False)
print([run["rounds"] for run in runs])
"""


def test_a_script_needs_no_guard_and_repeats_its_runs_only_when_their_code_changes():
    def run(script, rounds, hash_seed):
        Path("script.py").write_text(script)
        Path("helpers.py").write_text(f"def rounds():\n    return {rounds}\n")
        command = [sys.executable, "-B", "script.py"]
        done = subprocess.run(command, capture_output=True, text=True, env={"PYTHONHASHSEED": hash_seed})
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), len(lines("out.jsonl"))

    # The second run would be longer if it saw what the first left in SEEN.
    assert run(SCRIPT, 10, "1") == ([12, 12], 2)
    assert run("# A comment.\n" + SCRIPT.replace("[0, 1]", "[0, 1, 2]"), 10, "2") == ([12, 12, 12], 3)
    assert run(SCRIPT, 20, "3") == ([22, 22], 5)


def test_changed_graphs_and_protocols_replace_their_old_results():
    graph = nx.path_graph(3)
    graph.name = "mine"
    Path("g.txt").write_text("0 1\n1 2\n")
    graphs = [graph, "g.txt", "path:3"]
    sweep(graphs, "out.jsonl", algorithms="bellman-ford", protocols={"p": chatter})
    graph.add_edge(0, 2)
    Path("g.txt").write_text("0 1\n1 2\n2 3\n")
    with pytest.warns(UserWarning, match="has changed: 5"):
        sweep(
            graphs,
            "out.jsonl",
            algorithms="bellman-ford",
            protocols={"p": functools.partial(chatter, rounds=9)},
        )
    assert len(lines("out.jsonl")) == 11
    assert [run["rounds"] for run in congest.read_sweep("out.jsonl")] == [2, 9, 4, 9, 3, 9]


def test_inputs_may_come_from_the_graphs_attributes_and_follow_their_changes():
    def rounds(extra):
        graph = nx.path_graph(2)
        graph.name, graph.nodes[0]["extra"] = "mine", extra
        runs = sweep(graph, "out.jsonl", protocols=chatter, inputs=lambda g: dict(g.nodes(data="extra")))
        return runs[0]["rounds"]

    assert rounds(3) == 4
    with pytest.warns(UserWarning, match="has changed: 1"):
        assert rounds(5) == 6


def _holding(lock):
    async def protocol(node):
        return lock

    return protocol


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"engine": "mpi"}, "cannot use the mpi engine"),
        ({"epsilons": [0.5, 2]}, "epsilon must be"),
        ({"algorithms": ["hkn", "dijkstra"]}, "algorithm must be"),
        ({"algorithms": []}, "algorithms is empty"),
        ({"profiles": "fast"}, "profile must be"),
        ({"solvers": "magic"}, "solver must be"),
        ({"numbers": {"ball": 1}}, "no number 'ball'"),
        ({"seeds": 3}, r"range\(3\)"),
        ({"sizes": [4]}, "sizes need a family"),
        ({"graphs": "highway"}, "give its sizes"),
        ({"graphs": "path", "sizes": [4, 0]}, "sizes must be"),
        ({"graphs": ["path:4", "path:4,V=1"]}, "no option 'V'"),
        ({"graphs": ["path:4", "absent.gr"]}, "absent.gr"),
        ({"graphs": lambda: None, "sizes": 4}, "must be callable as"),
        ({"graphs": [nx.Graph([(0, 1)], name="g"), nx.Graph([(0, 2)], name="g")]}, "two different graphs"),
        ({"graphs": ["path:9", "path:4"], "source": 5}, "path:4: '5' is not a node"),
        ({"max_rounds": 0}, "applies only to protocols"),
        ({"protocols": "nothing"}, "neither FILE.py:NAME"),
        ({"protocols": chatter, "models": "streaming"}, "model must be"),
        ({"protocols": chatter, "inputs": {9: 1}}, "not a node"),
        ({"protocols": [_holding(1), _holding(2)]}, "two different functions"),
        ({"protocols": _holding(threading.Lock())}, "cannot be sent to a worker"),
        ({"reading": {"code_page": 1}}, "no option 'code_page'"),
        ({"weight": "km"}, "no weight 'km'"),
        ({"workers": 0}, "workers must be"),
        ({"timeout": 0}, "timeout must be"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(arguments, message):
    with pytest.raises(congest.InputError, match=message):
        sweep(**{"graphs": "path:4", "path": "out.jsonl", **arguments})
    assert not Path("out.jsonl").exists()


@pytest.mark.parametrize(
    "options", [["--seed", "4:2"], ["--size", "1e3"], ["--set", "ball_size"], ["--csv", "out.jsonl"]], ids=str
)
def test_bad_options_are_refused(options):
    assert options[-1] in invoke("sweep", "path:4", "-o", "out.jsonl", *options, status=2).stderr
    assert not Path("out.jsonl").exists()


def test_an_algorithm_without_a_profile_is_multiplied_by_epsilon_alone():
    runs = congest.sweep(
        "wide:64", algorithms="adaptive", epsilons=[0.5, 1], profiles=["practical", "paper"], workers=1
    )
    assert [(run["method"], run["epsilon"], run["status"]) for run in runs] == [
        ("adaptive", 0.5, "ok"),
        ("adaptive", 1, "ok"),
    ]
