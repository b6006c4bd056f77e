"""Local worker processes. Each runs one job at a time, so a death is blamed on the job that caused it."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from time import monotonic
from typing import Any

from lotsizing.errors import describe
from lotsizing.startup import tune_process
from lotsizing.workers.pool import Crash, Key, Value

_HANDOVER_SECONDS = 1.5


class Processes:
    def __init__(self, count: int) -> None:
        self._count = count

    def run(self, jobs: Iterable[tuple[Key, Callable[[], Value]]]) -> Iterator[tuple[Key, Value | Crash]]:
        waiting, busy = iter(jobs), dict[Any, tuple[_Worker, Key]]()

        def start(worker: _Worker | None) -> None:
            if (entry := next(waiting, None)) is not None:
                worker = worker if worker and worker.alive else _Worker()
                busy[worker.pipe] = worker, entry[0]
                worker.send(entry[1])
            elif worker:
                worker.stop()

        try:
            for _ in range(self._count):
                start(None)
            while busy:
                for pipe in wait(list(busy)):
                    worker, key = busy[pipe]
                    value = worker.receive()
                    del busy[pipe]
                    start(worker)
                    yield key, value
        except KeyboardInterrupt:
            for worker, _ in busy.values():
                worker.interrupt()
            deadline = monotonic() + _HANDOVER_SECONDS
            while busy and (ready := wait(list(busy), max(deadline - monotonic(), 0))):
                worker, key = busy.pop(ready[0])
                value = worker.receive()
                worker.stop()
                if not isinstance(value, Crash):
                    yield key, value
            raise
        finally:
            for worker, _ in busy.values():
                worker.stop()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        # It is born deaf to Ctrl-C, which would otherwise end its imports with a traceback.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if _is_main_thread() else None
        try:
            self._process.start()
        finally:
            if handler is not None:
                signal.signal(signal.SIGINT, handler)
        far_end.close()
        self.alive = True

    def send(self, job: object) -> None:
        with suppress(OSError):  # If it has died, `receive` says so.
            self.pipe.send(job)

    def receive(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self._process.join(1)
            code = self._process.exitcode or 0
            self.stop()
            return Crash(f"the worker died ({f'signal {-code}' if code < 0 else f'exit status {code}'})")

    def interrupt(self) -> None:
        with suppress(OSError):
            os.kill(self._process.pid or 0, signal.SIGINT)

    def stop(self) -> None:
        self.alive = False
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _serve(pipe: Connection) -> None:
    if hasattr(os, "setsid"):
        os.setsid()  # Ctrl-C then reaches it once, from its parent, and not from the terminal as well.
    os.dup2(2, 1)  # Standard output belongs to the parent.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    tune_process()
    with suppress(KeyboardInterrupt, EOFError, OSError):
        while True:
            try:
                value = pipe.recv()()
            except EOFError:
                raise
            except Exception as error:
                value = Crash(describe(error))
            pipe.send(value)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
