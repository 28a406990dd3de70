"""Gives each departure a sorting station. docs/sorting.md states the model."""
