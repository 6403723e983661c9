"""The mpi engine: the direct loop on a part of the network in each process, and buffers between them."""
