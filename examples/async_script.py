"""Run the paper's algorithm and Bellman–Ford side by side on a real backbone, under trio."""

import functools

import trio

import congest
from congest import protocols


async def main() -> None:
    network = congest.load_graph("topohub:sndlib/germany50")
    # The protocols need positive integers, and these lengths are kilometres with decimals.
    scaled = congest.scale_weights(network, epsilon=0.25)
    source, target = 0, 20

    async def report(name, protocol, **options) -> None:
        result = await congest.simulate(
            scaled.graph, protocol, inputs={source: True}, model="broadcast", **options
        )
        kilometres = float(scaled.restore(result.outputs[target].distance))
        print(f"{name}: {kilometres} km after {result.rounds} rounds and {result.messages} messages")

    print(f"From {network.nodes[source]['label']} to {network.nodes[target]['label']}")
    async with trio.open_nursery() as nursery:
        nursery.start_soon(report, "hkn", functools.partial(protocols.hkn, epsilon=scaled.epsilon))
        nursery.start_soon(
            functools.partial(report, "bellman-ford", protocols.bellman_ford, until_quiet=True)
        )


if __name__ == "__main__":
    trio.run(main)
