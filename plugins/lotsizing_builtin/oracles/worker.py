"""A process of its own for a solver that cannot be interrupted, so that Ctrl-C can end it.

Workers are kept for the next program. The messages are pickles, between this module and itself alone: a job goes
one way, and each better bound and then the `Answer` come back.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from math import inf
from queue import SimpleQueue
from time import monotonic
from typing import IO, Any, cast

from lotsizing import Answer, Program, Request, off_the_clock

_POLL_SECONDS = 0.05
_OVERTIME_SECONDS = 0.7

_idle: dict[tuple[int, str], list["_Worker"]] = defaultdict(list)


def solve_apart(module: str, program: Program, request: Request) -> Answer:
    """Call the module's `solve(program, request, on_bound)` in a worker."""
    idle = _idle[os.getpid(), module]
    with off_the_clock():
        worker = idle.pop() if idle else _Worker(module)
    deadline = monotonic() + request.time_limit + _OVERTIME_SECONDS
    with ThreadPoolExecutor(1) as reader:
        reply = reader.submit(worker.solve, program, replace(request, cancelled=bool))
        try:
            while not (wait([reply], _POLL_SECONDS).done or request.cancelled() or monotonic() > deadline):
                pass
        finally:
            if not (finished := reply.done()):
                worker.stop()
    if not finished:
        return Answer(status="stopped", bound=worker.bound)
    answer = reply.result()
    idle.append(worker)
    return answer


class _Worker:
    def __init__(self, module: str) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__, module], subprocess.PIPE
        path = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=path, start_new_session=True)
        self._to, self._from = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self.bound = -inf
        atexit.register(self.stop)
        self._receive()

    def solve(self, program: Program, request: Request) -> Answer:
        self.bound = -inf
        pickle.dump((program, request), self._to)
        self._to.flush()
        while not isinstance(message := self._receive(), Answer):
            if isinstance(message, str):
                raise RuntimeError(message)
            self.bound = max(self.bound, message)
        return message

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._to.close()

    def _receive(self) -> Any:
        try:
            return pickle.load(self._from)
        except EOFError:
            raise RuntimeError("the solver's process ended without an answer") from None


def _serve(module: str) -> None:
    replies, jobs = os.fdopen(os.dup(1), "wb"), SimpleQueue[Any]()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Whatever a solver prints must not garble the replies.
    solve = import_module(module).solve

    def send(message: object) -> None:
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:
            os._exit(1)

    def listen() -> None:
        """Input ends when the parent does, however it dies."""
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    send(None)
    while True:
        try:
            send(solve(*jobs.get(), send))
        except Exception as error:
            send(f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    _serve(sys.argv[1])
