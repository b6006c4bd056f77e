"""The interface that every way of running jobs has."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

from lotsizing.errors import InputError

Key = TypeVar("Key")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Crash:
    """Stands in for the value of a job that raised, or whose worker died."""

    message: str


class Pool(Protocol):
    def run(self, jobs: Iterable[tuple[Key, Callable[[], Value]]]) -> Iterator[tuple[Key, Value | Crash]]:
        """Each job's key and value, as the jobs end. Only a few are taken from `jobs` ahead of time.

        On Ctrl-C it yields what running jobs hand over within a moment, and then raises `KeyboardInterrupt`.
        """


def choose_pool(jobs: int, scheduler: str | None) -> Pool:
    """The pool for `--jobs` and `--scheduler`."""
    if jobs < 1:
        raise InputError(f"--jobs: {jobs} is not at least 1")
    if scheduler:
        from lotsizing.workers.cluster import Cluster

        return Cluster(scheduler)
    from lotsizing.workers.processes import Processes

    return Processes(jobs)
