"""How long an asyncio program is held up while it awaits `simulate`, in wall time."""

import asyncio
import time
from statistics import median

from measuring import print_header, print_row

import congest

TICK = 0.005


def gossip(rounds):
    async def protocol(node):
        for _ in range(rounds):
            node.broadcast(node.id)
            await node.next_round()

    return protocol


async def worst_stall(runs):
    """Return the longest that a ticker has to wait beyond its tick, until all runs have ended."""
    running, worst = asyncio.gather(*runs), 0.0
    while not running.done():
        asleep = time.perf_counter()
        await asyncio.sleep(TICK)
        worst = max(worst, time.perf_counter() - asleep - TICK)
    await running
    return worst


def stalls(start, copies):
    turns = [1000 * asyncio.run(worst_stall(start() for _ in range(copies))) for _ in range(3)]
    return f"{median(turns):,.0f} ms, at worst {max(turns):,.0f}"


def report(title, call, *arguments, copies=1):
    cells = [stalls(lambda e=engine: call(*arguments, engine=e), copies) for engine in ("trio", "direct")]
    print_row(title, *cells)


if __name__ == "__main__":
    print_header("Run", "`trio`", "`direct`")
    for name, rounds in (("grid:12x12", 3000), ("grid:100x100", 30), ("grid:316x316", 3)):
        graph = congest.load_graph(name)
        report(f"{rounds:,} rounds of gossip, `{name}`", congest.simulate, graph, gossip(rounds))
    graph = congest.load_graph("grid:12x12")
    report("4 runs at once of 750 rounds, `grid:12x12`", congest.simulate, graph, gossip(750), copies=4)
    report(
        "`simulate_sssp`, `highway:2048`", congest.simulate_sssp, congest.load_graph("highway:2048"), 0, 0.25
    )
