"""Spectra side by side: their distance, and a network beside what its degrees predict."""
