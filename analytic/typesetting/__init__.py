"""Formulas, tables and steps as text, LaTeX, Markdown and JSON. Nothing here knows a model."""
