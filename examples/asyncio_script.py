"""Run two simulations side by side under asyncio."""

import asyncio

import congest


async def elect(name: str) -> None:
    result = await congest.simulate(congest.load_graph(name), congest.protocols.elect_leader)
    (leader,) = set(result.outputs.values())
    print(f"{name}: node {leader} leads after {result.rounds} rounds")


async def main() -> None:
    await asyncio.gather(elect("grid:12x12"), elect("path:100"))


if __name__ == "__main__":
    asyncio.run(main())
