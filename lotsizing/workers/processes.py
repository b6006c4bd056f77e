"""Local worker processes. Each runs one job at a time, so a death is blamed on the job that caused it.

A worker is told to stop through its pipe, since Windows cannot send one process a Ctrl-C: `os.kill` ends it outright.
"""

import _thread
import logging
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from time import monotonic
from typing import Any, NamedTuple

from lotsizing.budget import Stop, is_polling
from lotsizing.errors import describe
from lotsizing.startup import tune_process
from lotsizing.workers.pool import HANDOVER_SECONDS, Crash, Key, Value

_MOST_WORKERS = 60 if sys.platform == "win32" else sys.maxsize
"""Windows waits on no more than 63 handles at once."""
_STOP = b""


class _Warning(NamedTuple):
    """From a worker. The parent says it, and only once if several workers have the same to say."""

    text: str


class Processes:
    def __init__(self, count: int) -> None:
        self._count, self._said = min(count, _MOST_WORKERS), set[str]()
        self.machines: list[dict[str, Any]] = []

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
                    if not self._says(value := worker.receive()):
                        del busy[pipe]
                        start(worker)
                        yield key, value
        except KeyboardInterrupt:
            for worker, _ in busy.values():
                worker.interrupt()
            deadline = monotonic() + HANDOVER_SECONDS
            while busy and (ready := wait(list(busy), max(deadline - monotonic(), 0))):
                worker, key = busy[ready[0]]
                if not self._says(value := worker.receive()):
                    del busy[ready[0]]
                    worker.stop()
                    if not isinstance(value, Crash):
                        yield key, value
            raise
        finally:
            for worker, _ in busy.values():
                worker.stop()

    def _says(self, message: object) -> bool:
        """Whether a worker's message is a warning, which is then passed on."""
        if isinstance(message, _Warning) and message.text not in self._said:
            self._said.add(message.text)
            logging.getLogger("lotsizing").warning("%s", message.text)
        return isinstance(message, _Warning)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        # On POSIX it is born deaf to Ctrl-C, which would otherwise end its imports with a traceback.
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
            self.pipe.send_bytes(_STOP)

    def stop(self) -> None:
        self.alive = False
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class _Forwarder(logging.Handler):
    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        self.send(_Warning(record.getMessage()))

    def send(self, message: object) -> None:
        with self.lock or nullcontext():  # A plugin may warn from a thread of its own.
            self._pipe.send(message)


def _serve(pipe: Connection) -> None:
    os.dup2(2, 1)  # Standard output belongs to the parent.
    stop, jobs, parent = Stop(), SimpleQueue[bytes](), _Forwarder(pipe)

    def on_interrupt(signum: int, frame: object) -> None:
        """The terminal's Ctrl-C comes here too, but only the parent's word counts."""
        if stop.asked and not is_polling():
            raise KeyboardInterrupt

    def listen() -> None:
        """Input ends when the parent does, however it dies."""
        with suppress(EOFError, OSError):
            while True:
                if (message := pipe.recv_bytes()) == _STOP:
                    stop.asked = True
                    _thread.interrupt_main()
                else:
                    jobs.put(message)
        os._exit(1)

    signal.signal(signal.SIGINT, on_interrupt)
    logging.getLogger("lotsizing").addHandler(parent)
    tune_process()
    with suppress(KeyboardInterrupt, OSError), stop.obeyed():
        threading.Thread(target=listen, daemon=True).start()
        while True:
            try:
                value = pickle.loads(jobs.get())()
            except Exception as error:
                value = Crash(describe(error))
            parent.send(value)
