"""Compiled inner loops. Importing one imports numba, so do it late and off the clock."""
