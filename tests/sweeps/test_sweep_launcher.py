"""Workers behind a launcher: a `python` that starts the real one as its child, as a Windows venv's does."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from commands import _in_an_empty_folder  # noqa: F401
from sweeping import is_running, starts, wait_until

import congest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")

PROTOCOLS = """
import os

async def once(node):
    await node.next_round()

async def endless(node):
    with open("starts", "a") as starts:
        print(node.n, os.getpid(), file=starts)
    while True:
        pass
"""


@pytest.fixture
def launcher(tmp_path):
    (tmp_path / "p.py").write_text(PROTOCOLS)
    path = tmp_path / "launcher"
    path.write_text(f'#!/bin/sh\n{shlex.quote(sys.executable)} "$@"\nexit $?\n')
    path.chmod(0o755)
    return str(path)


def test_runs_succeed_and_time_out(launcher, monkeypatch):
    monkeypatch.setattr(sys, "executable", launcher)
    runs = congest.sweep("path:2", protocols=["p.py:endless", "p.py:once"], workers=1, timeout=1)
    assert [run["status"] for run in runs] == ["timeout", "ok"]
    wait_until(lambda: not is_running(starts()[0][1]))


def test_a_worker_ends_with_its_killed_sweep_though_the_launcher_lives_on(launcher):
    Path("script.py").write_text(
        f"import sys, congest\nsys.executable = {launcher!r}\n"
        "congest.sweep('path:2', protocols='p.py:endless')"
    )
    with subprocess.Popen([sys.executable, "script.py"]) as sweep:
        try:
            wait_until(lambda: starts() or sweep.poll() is not None)
        finally:
            sweep.kill()
    ((_, worker),) = starts()
    wait_until(lambda: not is_running(worker))
