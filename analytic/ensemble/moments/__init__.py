"""What the exact moments say about G, without the integral equation."""
