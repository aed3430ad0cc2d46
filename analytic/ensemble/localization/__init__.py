"""Whether the states at some x are localised, and where that changes."""
