"""Computations on one machine that sees the whole graph. No protocol may use them."""
