"""Errors that explain a mistake in a protocol, and start with the user's own line."""
