"""Plans many items, here or on workers, behind a progress line."""

import os
from collections.abc import Sequence
from contextlib import suppress

from lotsizing.cli.flags import note
from lotsizing.cli.progress import progress_line
from lotsizing.engine.job import Job, Outcome
from lotsizing.engine.run import Progress
from lotsizing.workers.choice import choose_pool
from lotsizing.workers.pool import Crash
from lotsizing.writing.summary import money, percent

_LONG_WORK = 15_000
"""Periods in all, from which workers repay the second that they take to start."""


def plan_all(jobs: Sequence[Job], workers: int | None, scheduler: str | None) -> list[Outcome]:
    """Each job's outcome, in order. After Ctrl-C, those that had no turn say so."""
    workers = _sensible_workers(jobs) if workers is None else workers
    outcomes = dict[int, Outcome]()
    with suppress(KeyboardInterrupt), progress_line(len(jobs), "items") as line:
        if scheduler or min(workers, len(jobs)) != 1:
            for at, value in choose_pool(workers, scheduler, note).run(enumerate(jobs)):
                outcomes[at] = jobs[at].failed(value.message) if isinstance(value, Crash) else value
                line.advance()
        else:
            for at, job in enumerate(jobs):

                def report(progress: Progress, name: str = job.instance.name) -> None:
                    line.describe(_status(name, progress))

                outcomes[at] = job(report if line.is_live else None)
                line.advance()
                if outcomes[at].result.interrupted:
                    break
    return [outcomes.get(at) or job.skipped() for at, job in enumerate(jobs)]


def _sensible_workers(jobs: Sequence[Job]) -> int:
    method = jobs[0].method
    slow = (
        method.exact
        or method.oracle
        or method.time_limit
        or jobs[0].instance.rules & {"min_lot", "lot_multiple", "discounts"}
    )
    work = sum(max(job.instance.n, 50) for job in jobs) * (20 if slow else 1) * (3 if jobs[0].compare else 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, len(jobs)) if work >= _LONG_WORK else 1


def _status(name: str, progress: Progress) -> str:
    parts = [name[:24]]
    if progress.cost is not None:
        parts.append(f"cost {money(progress.cost)}")
        if progress.bound:
            parts.append(f"gap {percent(max(progress.cost / progress.bound - 1, 0))}")
    return ", ".join(parts + [f"iteration {progress.iteration:,}"] * bool(progress.iteration))
