"""`lotsizing order`."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Annotated

from lotsizing.cli.flags import ReadingFlags, note, option
from lotsizing.cli.replaying import HOW, OUT, ReplayFlags, Sales

if TYPE_CHECKING:
    from lotsizing.model.history import History


def order(
    *,
    files: Sales = None,
    today: Annotated[
        str | None, option("--today", "LABEL", "By default, the period after the last sales.", HOW)
    ] = None,
    ahead: Annotated[int | None, option("--ahead", "N", "The periods of the outlook (7).", OUT)] = None,
    policy: Annotated[str, option("--policy", "NAME", "What decides the order (auto).", HOW)] = "auto",
    replay: ReplayFlags,
    reading: ReadingFlags,
) -> None:
    """Say what to order today, from past sales. Without a file, for a small example."""
    from rich.console import Console

    from lotsizing.replay.jobs import ReplayJob
    from lotsizing.replay.ordering import check_ahead
    from lotsizing.writing.documents import as_line
    from lotsizing.writing.ordering.files import WRITERS, order_document
    from lotsizing.writing.ordering.terminal import show_orders

    strategy = replay.strategy(policy)
    check_ahead(ahead)
    histories = replay.read(files, reading, [strategy], WRITERS, command="order", today=today)
    if files:
        _warn_of_old_sales(histories, is_told=today is not None)
    outcomes = replay.work([ReplayJob(history, strategy, is_order=True, ahead=ahead) for history in histories], "items")
    results = list(zip(histories, outcomes, strict=True))

    def show() -> None:
        if not replay.as_json:
            return show_orders(Console(), results, full=replay.full)
        print(*(as_line(order_document(outcome)) for outcome in outcomes), sep="\n", flush=True)
        for outcome in outcomes:
            for warning in getattr(outcome, "warnings", ()):
                note(f"{outcome.instance.name}: {warning}")
        return None

    replay.finish(outcomes, show, WRITERS, results)


def _warn_of_old_sales(histories: Sequence["History"], *, is_told: bool) -> None:
    from lotsizing.reading.cells.timeline import Timeline

    history = max(histories, key=lambda each: each.today - each.known)
    timeline = Timeline.of_labels(history.instance.periods)
    last, today = timeline.label(max(history.known - 1, 0)), timeline.label(history.today)
    if is_told and history.known and history.today - history.known > (3 if history.has_weeks else 1):
        note(f"The sales end on {last}, long before {today}. The forecast knows nothing of the time between.")
    elif not is_told and (end := timeline.day(history.today + 1)) and end <= date.today():
        note(f"The sales end on {last}, so this is the order of {today}. For another day, give --today {date.today()}.")
