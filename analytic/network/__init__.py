"""A given graph: its true spectrum, message passing on its edges, and random graphs."""

from analytic.network.message_passing import MessagePassing
from analytic.network.network import Network

__all__ = ["MessagePassing", "Network"]
