"""From a graph as a user holds it to one weight for each pair of nodes."""
