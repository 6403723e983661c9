"""What the tests of logs share."""

import json
import math
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parent / "released" / "log-format-1.jsonl"


def read(path):
    return [json.loads(line, parse_constant=pytest.fail) for line in path.read_text().splitlines()]


async def relay(node):
    with node.phase("relay"):
        if not node.input:
            node.log.info("heard", senders=set(await node.wait()))
        node.broadcast("hi")
    with node.phase("rest"):
        while node.round < 50:
            await node.wait(until=50)
        node.log.debug("awake", estimate=math.inf)
        node.broadcast(None)
