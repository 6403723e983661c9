"""One run on several processes: mpiexec -n 2 python on_ranks.py"""

from mpi4py import MPI

import congest


async def largest_nearby(node: congest.Node) -> int:
    largest = node.id
    for _ in range(10):
        node.broadcast(largest)
        largest = max(largest, *(await node.next_round()).values())
    return largest


result = congest.run(congest.load_graph("grid:50x50"), largest_nearby, engine="mpi")
if MPI.COMM_WORLD.rank == 0:
    print(f"{result.messages:,} messages; node 0 heard of node {result.outputs[0]}")
