"""What a node is: its interface, its links, its messages and the rules that bind them."""

from congest.actors.messages import message_bits
from congest.actors.node import Inbox, Node

__all__ = ["Inbox", "Node", "message_bits"]
