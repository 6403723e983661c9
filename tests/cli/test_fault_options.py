"""Faults and synchronizers on the command line."""

import json
from pathlib import Path

import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401
from logs import SAMPLE_2

PROTOCOLS = """
async def heard(node):
    senders = []
    for _ in range(3):
        node.broadcast(0)
        senders.append(list(await node.next_round()))
    return senders

async def mute(node):
    pass

async def sides(node):
    return node.input
"""


@pytest.fixture(autouse=True)
def _protocols(_in_an_empty_folder):  # noqa: F811
    Path("p.py").write_text(PROTOCOLS)


def as_json(words):
    return json.loads(invoke(*words.split(), "--json").stdout)


def test_sssp_under_a_synchronizer_reports_its_overhead():
    plain, words = as_json("sssp ring:5,W=3"), "sssp ring:5,W=3 --loss 0.2 --max-delay 4 --synchronizer alpha"
    found = as_json(words)
    assert (found["distances"], found["parents"], found["guaranteed"]) == (
        plain["distances"],
        plain["parents"],
        True,
    )
    assert found["faultless"] == {
        "rounds": plain["rounds"],
        "messages": plain["messages"],
        "same_answer": True,
    }
    report = invoke(*words.split()).stdout
    assert "alpha: the same distances and parents as the faultless run" in report
    assert f"{found['rounds'] / plain['rounds']:.1f} times its {plain['rounds']} rounds" in report
    assert f"{found['faults']['delayed_messages']:,} delayed" in report
    assert "--synchronizer alpha" in " ".join(
        invoke("sssp", "ring:5", "--max-delay", "2", status=1).stderr.split()
    )


def test_run_takes_every_fault_that_names_nodes():
    found = as_json("run p.py:heard complete:4 --crash 0@2:1 --fail-link 1,2@0:1 --byzantine 3=p.py:mute")
    assert found["outputs"] == {"1": [[0], [0, 2], [2]], "2": [[0], [1], [1]], "3": None}
    assert as_json("run p.py:heard path:2 --loss 0.5 --synchronizer beta")["outputs"]["0"] == [[1]] * 3


def test_a_ring_offers_its_sides():
    assert as_json("run p.py:sides ring:4")["outputs"]["0"] == [3, 1]
    assert set(
        as_json("run hirschberg-sinclair ring:9 --ids shuffled --max-delay 3")["outputs"].values()
    ) == {0}


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("p.py:heard path:3 --max-delay 0", "max_delay must be"),
        ("p.py:heard path:3 --synchronizer gamma", "'alpha' or 'beta'"),
        ("p.py:heard path:3 --crash 0@1:7", "'7' is not a node"),
        ("p.py:heard path:3 --fail-link 0,1@5:2", "until must be"),
        ("p.py:heard path:3 --byzantine 0", "NODE=FILE.py:NAME"),
        ("colour path:3 --byzantine 0=p.py:mute --output p.py", "p.py"),
        ("chang_roberts path:3", "not a ring"),
    ],
)
def test_bad_options_name_their_cause(words, error):
    assert error in invoke("run", *words.split(), status=2).stderr


def test_a_logs_faults_are_listed():
    listed = invoke("trace", SAMPLE_2, "--node", "c").stdout
    for text in (
        "is Byzantine",
        'to c was replaced by "lie"',
        "to a is delayed until round 3",
        "lost (unsent)",
    ):
        assert text in listed
