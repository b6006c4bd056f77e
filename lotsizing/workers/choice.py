"""Picks the way of running jobs that the flags ask for."""

from collections.abc import Callable

from lotsizing.errors import InputError
from lotsizing.workers.pool import Pool


def choose_pool(jobs: int, scheduler: str | None, note: Callable[[str], object]) -> Pool:
    """The pool for `--jobs` and `--scheduler`. `note` is told when it has to wait."""
    if jobs < 1:
        raise InputError(f"--jobs: {jobs} is not at least 1")
    if scheduler:
        from lotsizing.workers.cluster import Cluster

        return Cluster(scheduler, note)
    from lotsizing.workers.processes import Processes

    return Processes(jobs)
