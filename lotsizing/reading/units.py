"""Units of time beside a key: "5 days" must not become five weeks."""

import re
from typing import Any, NamedTuple

from lotsizing.errors import InputError, shown
from lotsizing.model.keys import KEYS
from lotsizing.reading.vocabulary import TIME_UNITS, plain

STATED = "stated units"
"""Where an item's keys hold each `Stated`, until its periods are known."""

_HOURS = {"hour": 1, "day": 24, "week": 168}
_DURATIONS = ("shelf_life", "lead_time")
_PER_PERIOD = ("holding_cost", "decay", "backlog_cost", "shortfall_cost")


class Stated(NamedTuple):
    step: str
    place: str


def stated_unit(key: str, in_header: str, in_cell: str, place: str) -> dict[str, Stated]:
    """The unit of time that a header or a cell gives for a key, if it gives one."""
    key = key.removesuffix("_by_age")
    steps = [TIME_UNITS[word] for word in re.findall("[a-z]+", plain(f"{in_cell} {in_header}")) if word in TIME_UNITS]
    if (
        in_cell
        and key in KEYS
        and (KEYS[key].cost or key in (*_DURATIONS, "decay"))
        and plain(in_cell) not in TIME_UNITS
    ):
        raise InputError(f"{place}: the unit {shown(in_cell)} is not understood. Write the number alone")
    return {key: Stated(steps[0], place)} if steps and key in _DURATIONS + _PER_PERIOD else {}


def in_periods(keys: dict[str, Any], step: str) -> dict[str, Any]:
    """The keys with their durations in periods. A unit that does not convert exactly is refused."""
    keys = dict(keys)
    for key, stated in keys.pop(STATED, {}).items():
        if step in ("period", stated.step) or keys.get(key) is None:
            continue
        if key in _DURATIONS and step in _HOURS and stated.step in _HOURS:
            periods, rest = divmod(keys[key] * _HOURS[stated.step], _HOURS[step])
            if not rest:
                keys[key] = periods
                continue
        wanted = f"in whole {step}s" if key in _DURATIONS else f"for one {step}"
        raise InputError(
            f"{stated.place}: {key} goes by the {stated.step}, but the periods are {step}s. Give it {wanted}"
        )
    return keys
