"""The multipass streaming model (§5.2): the edges go by again and again, and are never stored."""
