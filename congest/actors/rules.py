"""What a node is told when it breaks a rule of the model: where it was, the rule, and the remedy."""

import reprlib
from typing import Any

from congest.actors.models import Model
from congest.actors.port import Port
from congest.errors import ModelViolation


def too_large(port: Port, round: int, message: Any, bits: int, bandwidth: float) -> ModelViolation:
    return ModelViolation(
        f"{port.locate(round)}: the message {_abridge(message)} takes {bits} bits and the bandwidth is "
        f"{bandwidth}. Split it over several rounds, or pass bandwidth={bits}."
    )


def not_a_message(port: Port, round: int, value: Any, reason: TypeError) -> ModelViolation:
    return ModelViolation(
        f"{port.locate(round)}: {_abridge(value)} is not a message: {reason}. Send None, numbers, strings, "
        "bytes, enum members, or tuples, frozensets, frozen dataclasses or frozen attrs classes of those."
    )


def second_message(port: Port, round: int, message: Any) -> ModelViolation:
    return ModelViolation(
        f"{port.locate(round)}: {_abridge(message)} would be the second message on a link in one round. "
        "Combine the two in a tuple, or await node.next_round() between them."
    )


def broadcast_only(port: Port, round: int, receiver: Any, message: Any) -> ModelViolation:
    return ModelViolation(
        f"{port.locate(round)}: send({receiver!r}, {_abridge(message)}) is not allowed in the broadcast "
        'model. Use broadcast() and name the receiver in the message, or pass model="congest".'
    )


def no_link(port: Port, round: int, receiver: Any, model: Model) -> ModelViolation:
    if model.links_everyone:
        return ModelViolation(
            f"{port.locate(round)}: {receiver!r} is not the ID of another node. Send to one of node.peers."
        )
    return ModelViolation(
        f"{port.locate(round)}: {receiver!r} is not a neighbor. Send to one of the IDs in node.neighbors, "
        f'{reprlib.repr(list(port.weights))}, or pass model="clique".'
    )


def _abridge(message: Any) -> str:
    try:
        return reprlib.repr(message)
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "(too long to print)"
