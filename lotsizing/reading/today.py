"""Where the past ends and the ordering begins, for `order` and `backtest`."""

from typing import NamedTuple

from lotsizing.errors import InputError, located
from lotsizing.model.shop import LONGEST_GAP, replay_start
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.labels import find_period
from lotsizing.reading.options import Options


class Today(NamedTuple):
    period: int = 0
    """Of the first order. Stock counts from here."""
    known: int = 0
    """So many periods hold sales."""
    has_begun: bool = False
    """Its first sales are written. They are neither a whole day's, nor an expectation."""


def find_today(timeline: Timeline, filled: int, options: Options) -> Today:
    """`filled` periods reach up to the last demand that is written."""
    if options.command == "run":
        return Today()
    if options.command == "backtest":
        return Today(replay_start(filled, options.test, timeline.step), filled)
    if options.today is None:
        if not filled:
            raise InputError("there are no sales to learn from. To order by your own expectations, give --today")
        return Today(filled, filled)
    with located("--today"):
        is_next = not timeline.first and options.today == timeline.label(len(timeline.labels))
        period = len(timeline.labels) if is_next else find_period(timeline, options.today, options.dates)
        if not 0 <= period <= filled + LONGEST_GAP:
            raise InputError(f"{options.today} is far from the sales, {timeline.labels[0]} to {timeline.labels[-1]}")
    return Today(period, min(period, filled))
