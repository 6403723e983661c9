"""What a node is: its interface, its task, its links, its messages and the rules that bind them.

A message goes from `node.Node.send` over the seam in `links` into a transport, such as
`channels.Channels`, and comes out where the receiver awaits `Node.wait`.
"""

from congest.actors.encodings import message_bits
from congest.actors.links import Inbox
from congest.actors.node import Node
from congest.actors.virtual import VirtualNode

__all__ = ["Inbox", "Node", "VirtualNode", "message_bits"]
