"""The true spectrum of one graph: its density, its ends, its traces and its means."""
