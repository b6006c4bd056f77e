"""Solvers of the core's program."""
