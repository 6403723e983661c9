"""Whole problems on a user's graph: encode it, run a protocol, and answer in the user's terms."""
