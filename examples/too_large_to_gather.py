"""No rank holds all links or all outputs: mpiexec -n 2 python too_large_to_gather.py grid:1000x1000"""

import sys

from mpi4py import MPI

import congest

graph = congest.load_compact(sys.argv[1], weight="none")
options = {"inputs": {next(iter(graph)): True}, "until_quiet": True}
result = congest.run(graph, congest.protocols.bellman_ford, engine="mpi", gather=False, **options)

own_farthest = max((route.distance for route in result.outputs.values() if route), default=0)
farthest = MPI.COMM_WORLD.reduce(own_farthest, MPI.MAX)
if MPI.COMM_WORLD.rank == 0:
    print(f"{result.messages:,} messages; the farthest node is {farthest:,} hops away")
