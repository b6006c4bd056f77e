"""Drivers: values by period that move a dish's or an item's sales, such as a promotion or its selling price."""

from collections.abc import Mapping

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.keys import LARGEST_NUMBER
from lotsizing.model.validation import sequence, text_of

PROMOTION, PRICE = "promotion", "price"
MOST_DRIVERS = 20

Drivers = Mapping[str, Floats]
"""By the driver's name, a value for each period. NaN where none is given."""


def drivers_from(given: object, n: int) -> dict[str, Floats]:
    """From a mapping of lists, in which `None` is a value that is not given."""
    if not isinstance(given, Mapping) or len(given) > MOST_DRIVERS:
        raise InputError(f"expected an object with up to {MOST_DRIVERS} drivers, not {shown(given)}")
    found = {}
    for name, values in given.items():
        with located(text_of(name, "a driver's name")):
            try:
                series = np.array(values if isinstance(values, np.ndarray) else sequence(values, name), np.float64)
            except (TypeError, ValueError, OverflowError):
                raise InputError("expected numbers") from None
            if series.shape != (n,):
                raise InputError(f"expected a list of {n:,} numbers, one for each period")
            if (np.abs(series) > LARGEST_NUMBER).any() or (name in (PROMOTION, PRICE) and (series < 0).any()):
                raise InputError(f"expected numbers from {0 if name in (PROMOTION, PRICE) else '-1e12'} to 1e12")
        found[name] = frozen(series)
    return found


def drivers_of_row(row: Mapping[str, object]) -> tuple[tuple[str, float], ...]:
    """Those of a row of the calendar: its `promotion`, its `price`, and any others in `drivers`."""
    if not isinstance(others := row.get("drivers") or {}, Mapping):
        raise InputError(f"drivers: expected an object with a value for each, not {shown(others)}")
    given = {PROMOTION: row.get(PROMOTION), PRICE: row.get(PRICE), **others}
    checked = drivers_from({name: [value] for name, value in given.items() if value is not None}, 1)
    return tuple((name, series.item()) for name, series in checked.items())
