"""From a path to the one text or array that it holds."""
