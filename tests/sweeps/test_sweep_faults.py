"""Faults as axes, the user's own metrics, and the log of one run."""

import json
from pathlib import Path

import networkx as nx
import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

import congest
from congest import Faults, protocols


def leaders(graph, result):
    return len(set(result.outputs.values()))


def test_each_run_is_the_one_that_run_gives():
    axes = {"losses": [0, 0.5], "max_delays": [1, 3], "synchronizers": [None, "alpha"], "seeds": [4]}
    runs = congest.sweep("ring:6", protocols="elect_leader", metrics=leaders, **axes, workers=1)
    assert len(runs) == 8
    for run in runs:
        protocol = protocols.elect_leader
        protocol = protocol if run["synchronizer"] == "none" else protocols.synchronized(protocol)
        faults = Faults(loss=run["loss"], max_delay=run["max_delay"])
        result = congest.run(congest.load_graph("ring:6,seed=4"), protocol, faults=faults, seed=4)
        assert [
            run[field] for field in ("rounds", "lost_messages", "delayed_messages", "metrics.leaders")
        ] == [
            result.rounds,
            result.faults.lost_messages,
            result.faults.delayed_messages,
            leaders(None, result),
        ]
    assert {run["metrics.leaders"] for run in runs.where(synchronizer="alpha")} == {1}
    assert len(runs.where(leaders=1)) < 8
    figure = congest.plot_sweep(runs, x="loss", y="leaders")
    assert len(figure.legends[0].get_texts()) == 4


def test_changed_faults_and_metrics_repeat_their_runs():
    def resume(crashed, metrics):
        faults = {"sound": None, "hit": lambda graph: Faults(crashes={crashed: 0})}
        return congest.sweep(
            "path:4", "r", protocols="elect_leader", faults=faults, metrics=metrics, workers=1
        )

    assert [run.get("crashed_nodes") for run in resume(0, None)] == [None, 1]
    with pytest.warns(UserWarning, match="1 for the metrics; 1 for the faults hit"):
        runs = resume(1, {"kinds": leaders, "sign": lambda graph, result: -0.5})
    assert [(run["metrics.kinds"], run["metrics.sign"]) for run in runs] == [(1, -0.5), (2, -0.5)]
    assert list(resume(1, None)) == list(runs) == list(congest.read_sweep("r"))


def test_stop_when_and_a_metric_that_is_no_value():
    async def forever(node):
        while True:
            await node.next_round()

    metrics = {"m": lambda graph, result: len(result.stopped) if len(graph) == 2 else [1]}
    options = {"stop_when": lambda run: run.round == 7, "metrics": metrics, "workers": 1}
    good, bad = congest.sweep(["path:2", "path:3"], protocols=forever, **options)
    assert (good["rounds"], good["metrics.m"]) == (7, 2)
    assert "the metric m must return a number" in bad["error"]


def test_the_command_sweeps_faults_and_logs_the_chosen_run():
    Path("mine.py").write_text("def reached(graph, paths):\n    return paths.stretch < 2\n")
    words = (
        "sweep ring:5 --algorithm bellman-ford --loss 0,0.3 --seed 0:1 --fail-link 0,1@0:2 --workers 1 -o r"
    )
    words = [*words.split(), "--synchronizer", "beta", "--metric", "mine.py:reached"]
    assert "reached" in invoke(*words).stdout
    assert "seed: 0, 1" in invoke(*words, "--trace", "log", "--trace-where", "loss=0.3", status=2).stderr
    chosen = ["--trace-where", "loss=0.3", "--trace-where", "seed=1", "--trace-level", "nodes"]
    runs = json.loads(invoke(*words, "--trace", "log", *chosen, "--json").stdout)["runs"]
    header, *records, end = congest.read_trace("log")
    assert (header.seed, header.faults["loss"], header.level) == (1, 0.3, "nodes")
    assert (end.messages, sum(r.kind == "fault" for r in records)) == (
        runs[3]["messages"],
        runs[3]["lost_messages"],
    )
    assert len(Path("r").read_text().splitlines()) == 5
    assert all(run["metrics.reached"] and run["faults"] == "fail 0,1@0:2" for run in runs)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"losses": [0, 1.5]}, "loss must be a probability from 0 to 1, not 1.5"),
        ({"max_delays": 0}, "max_delays must be whole numbers of at least 1"),
        ({"synchronizers": "gamma"}, "a synchronizer must be one of"),
        ({"faults": [0.1]}, "faults must be congest.Faults"),
        ({"faults": Faults(crashes={9: 1})}, "'9' is not a node"),
        ({"faults": [lambda graph: None, lambda graph: Faults()]}, "two different faults"),
        ({"metrics": [3]}, "a metric must be a plain function"),
        ({"trace_where": {"seed": 0}}, "need a log"),
        ({"trace": "log", "trace_where": {"seed": 5}}, "no run of the sweep has"),
        ({"trace": "out"}, "both the log and the results"),
        ({"trace": "notes.txt"}, "notes.txt"),
    ],
)
def test_bad_settings_are_refused_before_any_run(options, error):
    Path("notes.txt").write_text("my own notes\n")
    with pytest.raises(congest.InputError, match=error):
        congest.sweep(nx.path_graph(3), "out", protocols="elect_leader", **options)
    assert (Path("out").exists(), Path("notes.txt").read_text()) == (False, "my own notes\n")
