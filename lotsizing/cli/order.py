"""`lotsizing order`."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from lotsizing.cli.flags import ReadingFlags, note, option
from lotsizing.cli.replaying import HOW, OUT, ReplayFlags, Sales

if TYPE_CHECKING:
    from lotsizing.model.shop import Shop

_STALE_SECONDS = 20 * 3600


def order(
    *,
    files: Sales = None,
    today: Annotated[
        str | None, option("--today", "LABEL", "By default, the period after the last sales.", HOW)
    ] = None,
    ahead: Annotated[int | None, option("--ahead", "N", "The periods of the outlook. Default: 7.", OUT)] = None,
    policy: Annotated[str, option("--policy", "NAME", "What decides the order. Default: auto.", HOW)] = "auto",
    orders: Annotated[
        list[Path] | None, option("--orders", "PATH", "Earlier order sheets, or their folder. Repeatable.", "Input")
    ] = None,
    replaces: Annotated[
        bool, option("--replace", None, "Write over a sheet of today's order that was edited.", OUT)
    ] = False,
    replay: ReplayFlags,
    reading: ReadingFlags,
) -> None:
    """Say what to order today, from past sales. It reads a lotsizing.toml here. With no file at all, for an example."""
    from lotsizing.cli import order_files
    from lotsizing.files import check_target, mark_as_unedited
    from lotsizing.model.shop import is_site, today_of
    from lotsizing.model.timeline import Timeline
    from lotsizing.ordering import service
    from lotsizing.ordering.daily_order import check_ahead
    from lotsizing.ordering.order_results import SiteOrder, history_of
    from lotsizing.reports.orders.report import OrderReport

    strategy = replay.strategy(policy)
    check_ahead(ahead)
    replay.check_endings()
    sent = order_files.sent_sheets(orders or [], replay.out or [])
    shops = replay.read(files, reading, command="order", today=today, orders=sent)
    if files:
        _warn_of_an_old_count(files, reading.stock)
    label = Timeline.of_labels(shops[0].periods).label(today_of(shops[0]))
    paths = order_files.dated(replay.out or [], label)
    if reading.end is not None:  # The sales that --to has cut off tell whether that day is over.
        whole = replay.read(files, replace(reading, end=None), command="order", today=label, note=len, note_warning=len)
    if _is_look_back(shops[0] if reading.end is None else whole[0]):
        paths = order_files.for_a_look_back(paths, orders or [])
    for path in paths:  # This morning's own sheet is no input: none of its orders counts.
        check_target(path, [*(files or ()), *reading.tables])
    outcomes = service.order(shops, strategy, ahead, replay.runner())
    done = [outcome for outcome in outcomes if isinstance(outcome, SiteOrder)]
    paths = paths if replaces else order_files.without_edited(paths, sent, label)
    for path in paths:
        if path.exists() and any(map(path.samefile, sent)):
            order_files.keep_if_it_differs(path, done)
    for each in done if replay.as_json else ():
        on_input = {notice.text for notice in history_of(each).warnings}
        named = [(each.instance.name, each.warnings), *((item.instance.name, item.warnings) for item in each.items)]
        for name, warning in ((name, text) for name, texts in named for text in texts if text not in on_input):
            note(f"{name}: {warning}")
    report = OrderReport(outcomes, by_supplier=any(map(is_site, shops)))
    failures = [failure for each in done for failure in each.failures]
    replay.finish([*outcomes, *failures], report, paths, after_writing=mark_as_unedited)


def _is_look_back(shop: "Shop") -> bool:
    """Whether today's own sales are written. On the computer's date or the next, they are the planner's expectation."""
    from lotsizing.model.shop import today_of
    from lotsizing.model.timeline import Timeline

    today, day = today_of(shop), Timeline.of_labels(shop.periods).day(today_of(shop))
    is_written = today < len(shop.periods) and any(not isnan(sales[today]) for sales in shop.sales.values())
    is_over = all(notice.kind != "unfinished-day" for notice in shop.notices)
    return is_written and is_over and not (day and 0 <= (day - date.today()).days <= 1)


def _warn_of_an_old_count(files: Sequence[Path], stock: Path | None) -> None:
    if (
        stock
        and len(files) > 1
        and stock.stat().st_mtime < max(path.stat().st_mtime for path in files) - _STALE_SECONDS
    ):
        note(f"Warning: {stock} was saved well before the latest export. It is taken as this morning's count.")
