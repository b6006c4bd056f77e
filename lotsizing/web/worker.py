"""The processes that plan. One stays warm and keeps the orders fresh, and another runs a backtest when asked."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotsizing.errors import describe
from lotsizing.startup import tune_process
from lotsizing.web.database import back_up_daily, use

if TYPE_CHECKING:
    from lotsizing.web.plans import Plan
    from lotsizing.web.replays import Replay

_IDLE_SECONDS = 2
"""The worker looks at the clock and the folder so often. A change in the app wakes it at once."""
_SPAWN = multiprocessing.get_context("spawn")


class Planner:
    """The server's side. Pages read its latest results, and never wait for one."""

    def __init__(self, database: Path) -> None:
        self.plan: Plan | None = None
        self.replay: Replay | None = None
        self.upkeep_error = ""
        """Why the backup or the reading of the folder failed."""
        self._database, self._lock = database, threading.Lock()
        self._wakeups, self._wake = _SPAWN.Pipe(duplex=False)
        self._is_woken = False
        threading.Thread(target=self._keep_planning, daemon=True).start()

    def wake(self) -> None:
        with self._lock:
            if not self._is_woken:  # One message at a time, so that the pipe can never fill.
                self._is_woken = True
                self._wake.send(None)

    def start_replay(self) -> None:
        from lotsizing.web.replays import Replay

        with self._lock:
            if self.replay is None or self.replay.is_done:
                self.replay = Replay()
                threading.Thread(target=self._replay, daemon=True).start()

    def _keep_planning(self) -> None:
        """A worker that is killed, as for lack of memory, is replaced."""
        while True:
            self._listen(_plan_forever, self._wakeups)
            self._is_woken = False
            threading.Event().wait(_IDLE_SECONDS)

    def _replay(self) -> None:
        self._listen(_replay_once)
        if self.replay and not self.replay.is_done:
            self.replay = self.replay._replace(error="The replay was stopped.")

    def _listen(self, work: Callable[..., None], *arguments: Any) -> None:
        """Until the process ends. Each of its messages names an attribute, and gives its new value."""
        results, sending = _SPAWN.Pipe(duplex=False)
        process = _SPAWN.Process(target=_work, args=(work, self._database, sending, *arguments), daemon=True)
        process.start()
        sending.close()
        with suppress(EOFError, OSError):
            while True:
                setattr(self, *results.recv())
        process.join()


def _work(work: Callable[..., None], database: Path, results: Any, *arguments: Any) -> None:
    """The process ends with the server, however that ends."""

    def leave_with_parent() -> None:
        wait([getattr(multiprocessing.parent_process(), "sentinel", 0)])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    tune_process()
    use(database)
    with suppress(BrokenPipeError, EOFError):
        work(database, lambda *message: results.send(message), *arguments)


def _plan_forever(database: Path, tell: Callable[[str, object], None], wakeups: Any) -> None:
    from lotsizing.web.data import days
    from lotsizing.web.data.watching import look_at_files
    from lotsizing.web.models import Settings
    from lotsizing.web.plans import basis_of, make_plan, warm_up

    basis, is_warm = None, False
    while True:
        try:
            back_up_daily(database, days.now().date())
            look_at_files()
            tell("upkeep_error", "")
        except Exception as error:
            tell("upkeep_error", describe(error))
        if basis != basis_of(settings := Settings.load(), days.today(settings)):
            tell("plan", plan := make_plan())
            basis = plan.basis
            if plan.error and not is_warm:
                warm_up()
            if not is_warm:
                gc.freeze()  # What the libraries have loaded need not be searched for garbage again.
            is_warm = True
        elif wakeups.poll(_IDLE_SECONDS):
            wakeups.recv()
            tell("_is_woken", False)


def _replay_once(_: Path, tell: Callable[[str, object], None]) -> None:
    from lotsizing.web.replays import replayed

    tell("replay", replayed(lambda progress: tell("replay", progress)))
