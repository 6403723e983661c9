"""The paper's algorithm, top down, and its baselines.

Start at `hkn`, which is the outline. Its steps are `centers` (§4.1), `overlay` and `hop_set` (§4.2),
`solvers` and `final_steps` (§4.3), and `certify`. `clique` is §5.1, and `routing` uses the result.
`nanongkai` and `bellman_ford` are the baselines.
"""
