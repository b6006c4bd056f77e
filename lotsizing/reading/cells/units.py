"""Reads and converts the unit of a key's value, so that "5 days" does not become five weeks, nor "5 kg" five grams.

`stated_unit` records a unit as its cell is read. `converted` applies it once the item's unit and periods are known.
"""

import re
from typing import Any, NamedTuple

from lotsizing.errors import InputError, shown
from lotsizing.model.measures import conversion, is_package, is_unit, ratio, scaled
from lotsizing.model.names import plain
from lotsizing.reading.cells.quantities import Quantity, split_quantity
from lotsizing.reading.options import Options
from lotsizing.reading.vocabulary import TIME_UNITS, WORKING

STATED = "stated units"
"""The entry among an item's keys that holds a `StatedUnit` by key, until they are converted."""
WORKING_DAYS = "working_days"
"""An entry that `converted` adds to the keys if the lead time counts only working days."""

DURATIONS = ("shelf_life", "lead_time")
_PER_PERIOD = ("holding_cost", "decay", "backlog_cost", "shortfall_cost", "production_capacity")
_LEVELS = ("storage_capacity", "min_lot", "lot_multiple", "safety_stock", "opening_stock")
_QUANTITIES = ("demand", "production_capacity", *_LEVELS)
_PER_QUANTITY = ("unit_cost", "holding_cost", "shortfall_cost", "waste_cost", "lost_sale_cost", "backlog_cost")
_LENGTHS = ({"hour": 1, "day": 24, "week": 168}, {"month": 1, "year": 12})
"""A month has no fixed number of days, so time converts only within one of these."""
_FILLERS = ("per", "a", "por", "par", "pro", "in", "calendar", "naturales", "eur", "usd", "gbp", *WORKING)
_WORDS = re.compile(r"(\d*)\s*((?:(?:us|uk|imp|imperial) )?(?:fl\.? )?[^\W\d_]+)")


class StatedUnit(NamedTuple):
    """The units of time and of quantity that were written with a value, and where."""

    place: str
    time: str = ""
    working: bool = False
    quantity: str = ""
    per: float = 1.0
    """100 under the header "Price per 100 g"."""


def split_value(key: str, cell: Any) -> Quantity:
    """A key's value, such as "2 working days", "12x500g" or "4.50/kg", as its number and its unit."""
    if key in DURATIONS and (days := re.fullmatch(r"(\d+)(?: days?,?)? 0?0:00:00", str(cell))):
        return Quantity(days[1], "days")
    if key in _QUANTITIES:
        return split_quantity(cell, "pack" if key in ("lot_multiple", "min_lot") else "quantity")
    if key in (*_PER_QUANTITY, *DURATIONS, "decay", "setup_cost"):
        return split_quantity(cell, "price" if key in _PER_QUANTITY else "number")
    return Quantity(cell)


def stated_unit(key: str, in_header: str, in_cell: str, place: str) -> dict[str, StatedUnit]:
    """The unit of a key, by key. An unknown word is skipped in a header, but is an error in a cell."""
    key = key.removesuffix("_by_age")
    header, cell = (_WORDS.findall(plain(text)) for text in (in_header, in_cell))
    by_time = any(len(word) > 2 and word in TIME_UNITS for _, word in header + cell)
    if key in _LEVELS and (by_time or re.search(r"[$€£]|(?i:\b(eur|usd|gbp)\b)", in_header)):
        raise InputError(f"{place}: {key} is a quantity, and cannot be in {shown(in_cell or in_header)}")
    if key == "holding_cost" and "%" in in_header and by_time:
        raise InputError(f"{place}: holding_cost is money for one unit and period, and no share of the price")
    fields: dict[str, Any] = {"working": any(word in WORKING for _, word in header + cell)}
    for count, word in header:
        if field := _field_of(key, word, is_cell=False):
            fields |= {field: TIME_UNITS.get(word, word), "per": float(count or fields.get("per", 1)) or 1.0}
    own = [(_field_of(key, word, is_cell=True), word) for _, word in cell if word not in _FILLERS or word in TIME_UNITS]
    found = {field: TIME_UNITS.get(word, word) for field, word in own if field}
    if cell and (len(found) < len(own) or cell[-1][1] != (own[-1][1] if own else "")):
        raise InputError(f"{place}: the unit {shown(in_cell)} is not understood. Write the number alone")
    fields |= found | ({"per": 1.0} if "quantity" in found else {})
    stated = StatedUnit(place, **fields)
    return {key: stated} if stated.time or stated.quantity else {}


def _field_of(key: str, word: str, *, is_cell: bool) -> str:
    """Whether a word gives this key's `time` or its `quantity`. In a cell, any word may be an item's unit."""
    if word in TIME_UNITS:
        return "time" if key in (*DURATIONS, *_PER_PERIOD) else ""
    is_known = key in (*_QUANTITIES, *_PER_QUANTITY) and is_unit(word)
    return "quantity" if is_known or (is_cell and key in _QUANTITIES) else ""


def converted(keys: dict[str, Any], step: str, unit: str, options: Options | None, name: str) -> dict[str, Any]:
    """The keys converted to periods of one `step` and to the item's `unit`. Their key `unit` is the default unit.

    If the length of a period is unknown, a stated unit of time is taken for it with a note. Without `options`, which
    take the notes, it is refused.
    """
    keys = dict(keys)
    stated: dict[str, StatedUnit] = dict(keys.pop(STATED, {}))
    if (own := str(keys.get("unit") or "")) and is_unit(own) and is_unit(unit):
        for key in (*_QUANTITIES, *_PER_QUANTITY, "discounts"):
            said = stated.get(key, StatedUnit(name))
            stated[key] = said._replace(quantity=said.quantity or own)
    stated = {key: said for key, said in stated.items() if keys.get(key) is not None}
    if step == "period" and (times := [(key, said) for key, said in stated.items() if said.time]):
        key, said = times[0]
        if options is None or len({said.time for _, said in times}) > 1:
            raise InputError(
                f"{said.place}: {key} goes by the {said.time}, but the length of a period is not known. "
                "Give it in periods"
            )
        options.note(f"{name}: a period is taken to be one {said.time}, as {key} has it")
        step = said.time
    for key, said in stated.items():
        if said.time:
            keys[key] = _by_period(key, keys[key], said, step)
        if said.working and key == "lead_time" and step == "day":
            keys[WORKING_DAYS] = True
    measured = {key: said for key, said in stated.items() if said.quantity}
    for key in sorted(measured, key=lambda key: key != "lot_multiple"):  # A price by the case needs the pack's size.
        keys[key] = _in_unit(key, keys, measured, unit)
    if measured and not unit:
        take_unit(name, next(iter(measured.values())).quantity, options)
    return keys


def take_unit(name: str, unit: str, options: Options | None) -> None:
    """Warn that an item without a unit is taken to be counted in one that stands beside a number."""
    if options is None and not is_unit(unit):
        raise InputError(f"{name}: the unit {shown(unit)} is not understood. Write the number alone")
    if options and ratio(unit, "units") != 1:
        text = f"{name} has no unit, so its sales, stock, pack and prices all count in {unit}. Give it a unit."
        options.warn("unit", text, name)


def _by_period(key: str, value: Any, said: StatedUnit, step: str) -> Any:
    """Convert a duration or a rate from its stated unit of time to periods."""
    lengths = {"day": 1, "week": 5} if said.working else next(each for each in _LENGTHS if said.time in each)
    if said.time == step and not (said.working and key not in ("lead_time", "production_capacity")):
        return value
    converts = step in lengths and said.time in lengths and not isinstance(value, dict) and key not in _QUANTITIES
    if converts and (key == "lead_time" or not said.working):
        periods = lengths[said.time] / lengths[step]
        if key in DURATIONS and (whole := scaled(value, periods)) % 1 == 0:
            return whole
        if key == "decay":
            rates = value if isinstance(value, list) else [value]
            rates = [1 - (1 - rate) ** (1 / periods) if isinstance(rate, float | int) else rate for rate in rates]
            return rates if isinstance(value, list) else rates[0]
        if key not in DURATIONS:
            return scaled(value, 1 / periods)
    wanted = f"in whole {step}s" if key in DURATIONS else f"for one {step}"
    by = f"working {said.time}" if said.working else said.time
    raise InputError(f"{said.place}: {key} goes by the {by}, but the periods are {step}s. Give it {wanted}")


def _in_unit(key: str, keys: dict[str, Any], measured: dict[str, StatedUnit], unit: str) -> Any:
    """Convert a quantity or a price to the item's unit. If the item has none, all stated units must be the same."""
    value, said, first = keys[key], measured[key], next(iter(measured.values())).quantity
    pack = None if key == "lot_multiple" else keys.get("lot_multiple")
    if not unit and pack and is_package(said.quantity):
        unit, pack = "units", None
    if not unit and ratio(said.quantity, first) != 1:
        raise InputError(
            f"{said.place}: {key} is in {said.quantity} and another key in {first}, but the demand has no unit. "
            f"Name it, as in --set unit={first}"
        )
    factor = conversion(said.quantity, unit or first, f"{said.place}: {key}", "the item", pack)
    if key == "discounts":
        return {**value, "breaks": [[scaled(start, factor), off] for start, off in value["breaks"]]}
    return scaled(value, factor if key in _QUANTITIES else 1 / (factor * said.per))
