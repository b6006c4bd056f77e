"""A Dask cluster. Jobs carry their data and return their values, so workers need no shared disk."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from lotsizing.errors import InputError, LotsizingError, describe, shown
from lotsizing.workers.pool import Crash, Key, Value

_CONNECT_SECONDS = 10
_AHEAD = 4
"""Jobs on their way for each worker."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs an extra. In the lotsizing folder, run: pip install ".[dask]"'
            ) from None
        self._address, self._dask = address, distributed

    def run(self, jobs: Iterable[tuple[Key, Callable[[], Value]]]) -> Iterator[tuple[Key, Value | Crash]]:
        waiting, keys = iter(jobs), dict[Any, Key]()
        with self._connect() as client:
            running, wanted = self._dask.as_completed(loop=client.loop), _AHEAD
            for done in range(2**62):
                if done % 20 == 0 or done < 20:  # Workers may come and go.
                    wanted = _AHEAD * max(len(client.nthreads()), 1)
                for key, job in islice(waiting, max(wanted - len(keys), 0)):
                    keys[future := client.submit(_call, job, pure=False)] = key
                    running.add(future)
                if not keys:
                    return
                future = next(running)
                yield keys.pop(future), self._value(future)
                future.release()

    def _connect(self) -> Any:
        try:
            return self._dask.Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no Dask scheduler answers at {shown(self._address)} ({error})") from None

    def _value(self, future: Any) -> Any:
        try:
            return future.result()  # If its worker has died since, this waits for another to run it again.
        except CancelledError:  # No fault of the job's, so it must not count as done.
            raise LotsizingError(f"the connection to the scheduler at {self._address} was lost") from None
        except self._dask.KilledWorker:
            return Crash("every worker that ran it died")
        except Exception as error:
            return Crash(describe(error))


def _call(job: Callable[[], Value]) -> Value:
    return job()
