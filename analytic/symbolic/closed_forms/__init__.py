"""The message and the density in radicals."""
