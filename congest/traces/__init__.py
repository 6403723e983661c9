"""Logs of runs, as JSON Lines."""
