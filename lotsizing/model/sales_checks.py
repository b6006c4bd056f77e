"""Finds signs in past sales that they are not what they seem: a day that is not over, or a dish under a new name."""

from collections.abc import Iterator, Mapping

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats
from lotsizing.model.shop_rows import Notice
from lotsizing.model.timeline import Timeline
from lotsizing.wording import figure

_JUST_BEGUN = 0.2
_UNFINISHED = 0.7
"""A last day below such a share of the slowest day like it has only just begun, or was probably not over."""
_WEEKS = 8
_NEW_FOR = 28
"""A name is new for so many periods."""
_SELLS_WELL = 0.3
"""From this share of the median dish's sales, a name sells well."""
_FEWEST_SALES = 10
"""With fewer sales a day, a day with next to none is chance."""


def about_last_day(totals: Floats, timeline: Timeline, *, is_today: bool) -> tuple[bool, Notice | None]:
    """Whether the last day with sales has only just begun, and a warning if it does not seem to be over.

    `totals` are the sales of all items up to that day. With `is_today`, the user has said that it is today.
    """
    if (share := _last_day_share(totals)) >= _UNFINISHED:
        return False, None
    before, last, after = (timeline.label(len(totals) + k) for k in (-2, -1, 0))
    text = f"{last} sold only {figure(totals[-1])}, and a slow day like it {figure(totals[-1] / share)}."
    if share < _JUST_BEGUN and not is_today and not totals[-8:-1].any():
        end = timeline.label(int(np.flatnonzero(totals[:-1])[-1]))
        raise InputError(
            f"{text} The other sales end on {end}. If that row is a slip, give --to {end}; or else --today"
        )
    if share < _JUST_BEGUN:
        text += " It is taken as today, without those sales."
        text += "" if is_today else f" If it is over, give --today {after}."
    else:
        text += f" That counts as {'what you expect today' if is_today else 'a whole day'}."
        text += f" If the day was not over, export it again, or give --to {before} to order on it."
    return share < _JUST_BEGUN, Notice("unfinished-day", text)


def _last_day_share(totals: Floats) -> float:
    """The last day's sales as a share of the lowest on its weekday in recent weeks, or else on any recent day.

    It is 1 where that says nothing: after too few days or too few sales, or for a day without any.
    """
    alike = totals[-8::-7][:_WEEKS]
    alike = alike[alike > 0] if np.count_nonzero(alike) >= 3 else (recent := totals[:-1])[recent > 0][-14:]
    if len(alike) < 3 or totals[-1] <= 0 or (alike.min() < _FEWEST_SALES and not (alike % 1).any()):
        return 1.0
    return float(totals[-1] / alike.min())


def about_new_names(unknown: Mapping[str, Floats], known: Mapping[str, Floats]) -> Iterator[Notice]:
    """A dish that the till has renamed has no recipe, and its ingredients lose their demand."""
    for name, old in _renamed(unknown, known).items():
        row = f"the dish {name}, the item {old or 'that dish'} and the quantity 1"
        text = f"{name} is new and sells well, but has no recipe. Give it one. If it is {old or 'an old dish'}"
        yield Notice("new-dish", f"{text} under a new name, add a row to the recipes with {row}.")


def _renamed(unknown: Mapping[str, Floats], known: Mapping[str, Floats]) -> dict[str, str | None]:
    """The `unknown` names that are new and sell well, each with a `known` one that stopped selling as it began."""
    days = {name: np.flatnonzero(sales) for name, sales in known.items() if sales.any()}
    rates = {name: known[name][: sold[-1] + 1][-_NEW_FOR:].mean() for name, sold in days.items()}
    end = max((sold[-1] + 1 for sold in days.values()), default=0)
    found = {}
    for name, sales in unknown.items():
        if not (days and len(sold := np.flatnonzero(sales)) and sold[0] > 2 and sold[-1] + 1 >= end - 7):
            continue
        first, rate = sold[0], sales[sold[0] : max(end, sold[-1] + 1)].mean()
        stopped = [
            old
            for old, own in days.items()
            if first - 4 <= own[-1] <= min(first, sold[-1] - 1) and 0.4 < rate / rates[old] < 2.5
        ]
        if stopped or (first >= end - _NEW_FOR and rate >= _SELLS_WELL * np.median([*rates.values()])):
            found[name] = min(stopped, key=lambda old: abs(np.log(rate / rates[old])), default=None)
    return found
