"""The interface that every way of running jobs has."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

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
