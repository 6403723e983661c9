"""How rounds pass.

`api` builds a `simulation.Simulation`, whose engine steps the nodes and then asks `rounds.Rounds` to end
the round. Faults, measures and the log are `observers`.
"""
