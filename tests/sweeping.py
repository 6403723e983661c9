"""What the tests of sweeps share."""

import json
import os
import time
from pathlib import Path

SAMPLE = Path(__file__).parent / "released" / "sweep-format-1.jsonl"

# `gated` notes each start, and spins on the graph of 5 nodes until it is let through.
PROTOCOLS = """
import os, signal

async def count(node):
    for _ in range(node.n):
        node.broadcast(node.random.randrange(1 << 40))
        await node.next_round()

async def gated(node):
    if node.id == 0:
        with open("starts", "a") as starts:
            print(node.n, os.getpid(), file=starts)
        if node.n == 5 and not os.path.exists("gate"):
            sum(range(10**18))
    await count(node)

async def spin(node):
    sum(range(10**18))

async def crash(node):
    os.kill(os.getpid(), signal.SIGKILL)

async def divide(node):
    print("chatter")
    return 1 / node.id
"""


def lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def timeless(records):
    return sorted(json.dumps({**record, "cpu_seconds": 0}, sort_keys=True) for record in records)


def starts():
    """Return the size and the process of each run of `gated`."""
    text = Path("starts").read_text() if Path("starts").exists() else ""
    return [tuple(map(int, line.split())) for line in text.splitlines(keepends=True) if line.endswith("\n")]


def is_running(pid):
    try:
        os.kill(pid, 0)
        # An orphan stays a zombie where the first process reaps none, as in a container.
        return not Path("/proc").is_dir() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")
