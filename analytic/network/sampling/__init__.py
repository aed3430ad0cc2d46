"""Random graphs of a model: how many nodes and links of each kind, and how they are joined."""
