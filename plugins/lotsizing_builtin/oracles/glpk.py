"""GLPK, the thesis's solver. It runs in a process of its own, since it cannot be interrupted in ours."""

import atexit
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, cast

from lotsizing import Answer, InputError, Program, Request, off_the_clock

_idle: list["_Worker"] = []


class Glpk:
    """The GLPK solver. It needs the glpk extra."""

    def __init__(self) -> None:
        if find_spec("swiglpk") is None:
            raise InputError(
                'the oracle glpk needs an extra. In the lotsizing folder, run: pip install ".[glpk]"'
            )

    def solve(self, program: Program, request: Request) -> Answer:
        with off_the_clock():
            worker = _idle.pop() if _idle else _Worker()
        with ThreadPoolExecutor(1) as reader:
            reply = reader.submit(worker.solve, program, request)
            try:
                while not request.cancelled() and not wait([reply], 0.05).done:
                    pass
            finally:
                if not (finished := reply.done()):
                    worker.stop()
        if not finished:
            return Answer(status="stopped", bound=worker.bound)
        answer = Answer(**reply.result())
        _idle.append(worker)
        return answer


class _Worker:
    """The messages are pickles, between this module and its own script alone."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("glpk_worker.py"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._to, self._from = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self.bound = -float("inf")
        atexit.register(self.stop)
        self._receive()

    def solve(self, program: Program, request: Request) -> dict[str, Any]:
        self.bound = -float("inf")
        pickle.dump((vars(program), request.gap, request.time_limit, request.node_limit), self._to)
        self._to.flush()
        while not isinstance(message := self._receive(), dict):
            self.bound = message
        return message

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def _receive(self) -> Any:
        try:
            return pickle.load(self._from)
        except EOFError:
            raise RuntimeError("the GLPK process ended without an answer") from None
