"""Reads the drivers of a table of sales, by item and period."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.drivers import PRICE, PROMOTION
from lotsizing.reading.columns.drivers import driver_values
from lotsizing.reading.tables.records import Cells, SelectedCells


class ItemDrivers(NamedTuple):
    """By the driver's name, a value for each period, or NaN."""

    planned: dict[str, Floats]
    observed: dict[str, Floats]
    """The means of single sales, which are known only once their period is over."""


def read_drivers(
    parts: Iterable[tuple[Cells, SelectedCells]], items: int, period_of: Ints, known: int
) -> list[ItemDrivers]:
    """Each period has the mean of its rows. `period_of` gives each day's period, and `known` how many have sales."""
    n = int(period_of[-1]) + 1
    sums: dict[str, Floats] = {}
    is_observed: dict[str, bool] = {}
    for part, kept in parts:
        values = driver_values(part.table, part.driver, kept.cells, lambda at, p=part, k=kept: p.place(k.rows[at]))  # type: ignore[misc]
        values = np.nan_to_num(values) if part.driver == PROMOTION else values
        given = ~np.isnan(values)
        places = (np.maximum(kept.items, 0) * n + period_of[kept.days])[given]
        size = n if part.items is None else items * n
        own = np.array([np.bincount(places, values[given] ** power, size) for power in (0, 1)]).reshape(2, -1, n)
        sums[part.driver] = sums.get(part.driver, np.zeros((2, items, n))) + own
        is_mixed = not np.allclose(own[1].flat[places], own[0].flat[places] * values[given])
        is_observed[part.driver] = is_observed.get(part.driver, False) or bool(
            part.log and (is_mixed or part.driver == PRICE)
        )
    found = [ItemDrivers({}, {}) for _ in range(items)]
    for name, (counts, totals) in sums.items():
        means = np.divide(totals, counts, out=np.full(counts.shape, np.nan), where=counts > 0).round(9)
        is_past = np.arange(n) < known * is_observed[name]
        for item, row in zip(found, means, strict=True):
            for series, own in ((item.observed, is_past), (item.planned, ~is_past)):
                if not np.isnan(row[own]).all():
                    series[name] = np.where(own, row, np.nan)
    return found
