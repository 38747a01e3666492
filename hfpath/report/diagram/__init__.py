"""Drawings of a path: its one-line diagram, its cross-sections and its surveyed routes."""
