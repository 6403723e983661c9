"""A program or a script that was written against a release keeps working."""

import json
from pathlib import Path

import pytest
from interface import describe_commands, describe_names

RELEASES = sorted(Path(__file__).parent.glob("interface-*.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def broken_calls(released, today):
    """Return the parameters through which a call that used to work would now fail or change."""
    old, new = ({name: rest for name, *rest in each} for each in (released, today))
    in_order = [each for each in released if each[1] in POSITIONAL]
    moved = [each[0] for place, each in enumerate(in_order) if today[place : place + 1] != [each]]
    changed = [name for name in old if new.get(name) != old[name]]
    needed = [n for n, (kind, default) in new.items() if n not in old and not (default or "VAR" in kind)]
    return sorted({*moved, *changed, *needed})


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_name_is_there_and_takes_the_same_calls(release):
    released, today = json.loads(release.read_text("utf-8"))["names"], describe_names()
    assert [name for name in released if name not in today] == []
    for name, promised in released.items():
        now = today[name]
        assert broken_calls(promised.get("parameters", []), now.get("parameters", [])) == [], name
        assert promised.get("is_async") == now.get("is_async"), name
        assert set(promised.get("caught_by", ())) <= set(now.get("caught_by", ())), name


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_command_takes_the_same_flags(release):
    released, today = json.loads(release.read_text("utf-8"))["commands"], describe_commands()
    assert {flag: today.get(flag) for flag in released} == released
    commands = {flag.split()[0] for flag in released}
    added = [flag for flag in today if flag not in released and flag.split()[0] in commands]
    assert [flag for flag in added if today[flag]["is_required"]] == []


A, B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        ([A, B, ["c", "KEYWORD_ONLY", "None"]], []),
        ([A], ["b"]),
        ([A, ["b", "POSITIONAL_OR_KEYWORD", "2"]], ["b"]),
        ([A, ["b", "KEYWORD_ONLY", "1"]], ["b"]),
        ([A, ["c", "POSITIONAL_OR_KEYWORD", "0"], B], ["b"]),
        ([A, B, ["c", "KEYWORD_ONLY", None]], ["c"]),
    ],
)
def test_the_comparison_notices_each_kind_of_break(today, broken):
    assert RELEASES
    assert broken_calls([A, B], today) == broken
