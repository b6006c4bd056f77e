"""Runs many jobs: in local processes or on a Dask cluster, through one interface."""
