"""The MPI engine: the direct loop on a part of the network in each process."""
