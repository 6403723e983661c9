"""Which lines of a log are wanted, when writing it or reading it."""

from collections.abc import Collection

import attrs

LEVELS = ("rounds", "nodes", "messages")


@attrs.frozen
class Selection:
    nodes: Collection[int] | None = None
    phases: Collection[str] | None = None
    """Each also stands for the phases nested in it."""
    first_round: int = 0
    last_round: int | None = None

    def has_time(self, round: int, phase: str) -> bool:
        if round < self.first_round or (self.last_round is not None and round > self.last_round):
            return False
        return self.phases is None or any(
            phase == name or phase.startswith(f"{name}/") for name in self.phases
        )

    def has_node(self, node: int) -> bool:
        return self.nodes is None or node in self.nodes
