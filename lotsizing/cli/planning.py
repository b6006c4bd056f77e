"""Works through many jobs, here or on workers, behind a progress line."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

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
    workers = _sensible_workers(jobs) if workers is None else workers
    return work_through(jobs, "items", workers, scheduler, lambda outcome: outcome.result.interrupted, _status)


def work_through(
    jobs: Sequence[Any],
    noun: str,
    workers: int,
    scheduler: str | None,
    is_interrupted: Callable[[Any], bool],
    status: Callable[[Any, Any], str] = lambda job, text: text,
) -> list[Any]:
    """Each job's outcome, in order. After Ctrl-C, those that had no turn say so.

    A job is called with what to report its progress to, and has the methods `failed` and `skipped`.
    """
    outcomes = dict[int, Any]()
    with suppress(KeyboardInterrupt), progress_line(len(jobs), noun) as line:
        if scheduler or min(workers, len(jobs)) != 1:
            for at, value in choose_pool(workers, scheduler, note).run(enumerate(jobs)):
                outcomes[at] = jobs[at].failed(value.message) if isinstance(value, Crash) else value
                line.advance()
        else:
            for at, job in enumerate(jobs):

                def report(progress: object, job: object = job) -> None:
                    line.describe(status(job, progress))

                outcomes[at] = job(report if line.is_live else None)
                line.advance()
                if is_interrupted(outcomes[at]):
                    break
    return [outcomes.get(at) or job.skipped() for at, job in enumerate(jobs)]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _sensible_workers(jobs: Sequence[Job]) -> int:
    method = jobs[0].method
    slow = (
        method.exact
        or method.oracle
        or method.time_limit
        or jobs[0].instance.rules & {"min_lot", "lot_multiple", "discounts"}
    )
    work = sum(max(job.instance.n, 50) for job in jobs) * (20 if slow else 1) * (3 if jobs[0].compare else 1)
    return min(cores(), len(jobs)) if work >= _LONG_WORK else 1


def _status(job: Job, progress: Progress) -> str:
    parts = [job.instance.name[:24]]
    if progress.cost is not None:
        parts.append(f"cost {money(progress.cost)}")
        if progress.bound:
            parts.append(f"gap {percent(max(progress.cost / progress.bound - 1, 0))}")
    return ", ".join(parts + [f"iteration {progress.iteration:,}"] * bool(progress.iteration))
