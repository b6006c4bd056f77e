"""`lotsizing order`."""

from collections.abc import Sequence
from datetime import date
from math import isnan
from typing import TYPE_CHECKING

from lotsizing.cli.flags import ReadingFlags, note
from lotsizing.cli.morning import MorningFlags
from lotsizing.cli.replaying import ReplayFlags, Sales

if TYPE_CHECKING:
    from lotsizing.model.shop import Shop
    from lotsizing.ordering.order_results import SiteOrder


def order(*, files: Sales = None, morning: MorningFlags, replay: ReplayFlags, reading: ReadingFlags) -> None:
    """Say what to order today, from past sales. It reads a lotsizing.toml here. With no file at all, for an example."""
    from lotsizing.cli.order_files import OrderFiles
    from lotsizing.model.shop import is_site
    from lotsizing.ordering import service
    from lotsizing.ordering.daily_order import check_ahead
    from lotsizing.ordering.order_results import SiteOrder
    from lotsizing.reports.orders.report import OrderReport

    strategy = replay.strategy(morning.policy)
    check_ahead(morning.ahead)
    replay.check_endings(morning.count_sheet)
    shops = morning.read(files, replay, reading)
    written = OrderFiles(shops, morning, replay.out or [], morning.inputs(files, reading))
    whole = shops[0]
    if reading.end is not None:  # The sales that --to has cut off tell whether that day is over.
        whole = morning.read(files, replay, reading, end=None, today=written.today, note=len, note_warning=len)[0]
    if _is_look_back(whole):
        written.look_back()
    outcomes = service.order(shops, strategy, morning.ahead, replay.runner(), morning.most_counts)
    done = [outcome for outcome in outcomes if isinstance(outcome, SiteOrder)]
    if replay.as_json:
        _note_warnings(done, {notice.text for notice in shops[0].notices})
    report = OrderReport(outcomes, by_supplier=any(map(is_site, service.as_ordered(shops, [strategy]))))
    failures = [failure for each in done for failure in each.failures]
    replay.finish([*outcomes, *failures], report, [], write=lambda: written.write(report, done))


def _note_warnings(orders: Sequence["SiteOrder"], said: set[str]) -> None:
    """With `--json`, no screen shows them. Those that were `said` are on standard error already."""
    from lotsizing.ordering.order_results import history_of

    for order in orders:
        said |= {notice.text for notice in history_of(order).notices}
        for text in (text for text in order.warnings if text not in said):
            note(f"Warning: {text}")
            said.add(text)
        for item in order.items:
            for text in item.warnings:
                note(f"{item.instance.name}: {text}")


def _is_look_back(shop: "Shop") -> bool:
    """Whether today's own sales are written. On the computer's date or the next, they are the planner's expectation."""
    from lotsizing.model.shop import today_of
    from lotsizing.model.timeline import Timeline

    today, day = today_of(shop), Timeline.of_labels(shop.periods).day(today_of(shop))
    is_written = today < len(shop.periods) and any(not isnan(sales[today]) for sales in shop.sales.values())
    is_over = all(notice.kind != "unfinished-day" for notice in shop.notices)
    return is_written and is_over and not (day and 0 <= (day - date.today()).days <= 1)
