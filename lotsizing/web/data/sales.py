"""The till's exports: reading one into the database, and joining all into one history."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Flags, Floats
from lotsizing.model.drivers import PROMOTION, Drivers
from lotsizing.model.keys import KEYS, MOST_CELLS, MOST_PERIODS
from lotsizing.model.measures import is_unit, ratio
from lotsizing.model.names import name_key
from lotsizing.model.overlaps import Export, counting_exports
from lotsizing.model.shop_rows import Notice
from lotsizing.model.timeline import Timeline
from lotsizing.reading.columns.flags import apply_column_flags
from lotsizing.reading.columns.table import Table
from lotsizing.reading.options import Options
from lotsizing.reading.tables.demand import Demand, read_demand, records_of
from lotsizing.reading.tables.drivers import ItemDrivers
from lotsizing.reading.tables.files import demand_sheet, load_file
from lotsizing.reading.tables.records import Records
from lotsizing.reading.tables.times import hours_of
from lotsizing.web.data import days
from lotsizing.web.data.products import Catalogue
from lotsizing.web.models import Entry, SalesDay, Settings
from lotsizing.wording import listing

DRIVER_FIELDS = ("drivers", "observed_drivers")
"""Of a `SalesDay` and of a `Shop`, in the order of `ItemDrivers`."""


class History(NamedTuple):
    """The sales of all exports. The series are by product, and have NaN on the days that none covers."""

    timeline: Timeline
    sold: dict[int, Floats]
    sold_out: dict[int, list[int]]
    covered: list[int]
    notices: list[Notice]
    drivers: dict[int, ItemDrivers]


def sales_table(path: Path, options: Options) -> Table:
    if isinstance(grids := load_file(path, options), str):
        raise InputError(f"{path}: expected a table of sales, not JSON")
    return Table.of(demand_sheet(grids, options), options)


def check_daily(timeline: Timeline, name: str) -> None:
    if timeline.first is None or timeline.step != "day":
        raise InputError(f"{name}: the app needs the sales of each day, with their dates")


class SalesFile(NamedTuple):
    """An export that is read, and not yet stored."""

    records: Records
    demand: Demand


def read_export(table: Table) -> SalesFile:
    apply_column_flags([table], table.options)
    demand = read_demand(records := records_of(table), table.options)
    check_daily(demand.timeline, table.grid.name)
    return SalesFile(records, demand)


def add_export(entry: Entry, file: SalesFile) -> None:
    """A name that is new becomes a product. `check_exports` must follow."""
    (records, demand), settings = file, Settings.load()
    table, timeline, options = records.table, demand.timeline, records.table.options
    catalogue, sold, marks = Catalogue(), dict[int, Floats](), dict[int, Any]()
    drivers: dict[int, ItemDrivers] = {}
    for name, keys in demand.items.items():
        names, unit = [name or Path(table.grid.file).stem, *demand.codes[name]], keys.get("unit") or ""
        product = catalogue.find(*names) or catalogue.find_or_add(names[0], keys={"unit": unit} if unit else {})
        size = product.till_names.get(name_key(names[0]), 1)
        if is_unit(unit) and is_unit(product.unit) and (size := ratio(unit, product.unit)) is None:
            raise table.error(f"{name} is in {unit} here, but in {product.unit} in the app")
        sold[product.pk] = sold.get(product.pk, 0) + size * np.array(keys["demand"])
        marks[product.pk] = keys.get("sold_out")
        if product.pk not in drivers or name_key(names[0]) == name_key(product.name):
            drivers[product.pk] = demand.drivers[name]
    if rules := {key for keys in demand.items.values() for key in keys if key in KEYS} - {"demand", "sold_out", "unit"}:
        options.warn("skipped-column", f"{table.grid.name}: the app takes {listing(sorted(rules))} from its items.")
    if timeline.order in ("dmy", "mdy") and "dates" not in settings.reading:  # An export of one day cannot tell.
        settings.reading["dates"] = timeline.order
        settings.save(update_fields=["reading"])
    end = demand.today.known + demand.today.has_begun
    start = records.timeline.position(timeline.first)
    with_rows = (np.unique(np.concatenate([part.periods for part in records.parts])) - start).tolist()
    periods = (t for t in with_rows if 0 <= t < end)
    add_days(entry, timeline, periods, sold, marks, hours_from(records, timeline), drivers)
    planned = (each for own in drivers.values() for each in own.planned.items())
    if later := {name for name, series in planned if is_stated(name, series[end:]).any()}:
        text = f"{table.grid.name}: the app does not keep {listing(sorted(later))} for the days after the sales."
        options.warn("skipped-column", f"{text} Put promotions and prices in the calendar.")


def is_stated(driver: str, series: Floats) -> Flags:
    """Where a driver says more than a blank would."""
    return series > 0 if driver == PROMOTION else ~np.isnan(series)


def hours_from(records: Records, timeline: Timeline) -> dict[int, tuple[int, int]]:
    """The minutes of each day's first and last sale, by the periods of a timeline that was cut from the records'."""
    start = records.timeline.position(timeline.first)
    return {period - start: span for period, span in hours_of(records).items()}


def add_days(
    entry: Entry,
    timeline: Timeline,
    periods: Iterable[int],
    sold: Mapping[int, Floats],
    marks: Mapping[int, Any],
    hours: Mapping[int, tuple[int, int]],
    drivers: Mapping[int, ItemDrivers],
) -> None:
    """Between an entry's first and last day, one that is left out had no sales."""
    series = {str(pk): each.tolist() for pk, each in sold.items()}
    planned = _by_day({pk: own.planned for pk, own in drivers.items()})
    observed = _by_day({pk: own.observed for pk, own in drivers.items()})
    SalesDay.objects.bulk_create(
        SalesDay(
            entry=entry,
            date=timeline.day(t),
            first_minute=hours.get(t, (None, None))[0],
            last_minute=hours.get(t, (None, None))[1],
            sold={pk: own[t] for pk, own in series.items() if own[t] > 0},
            sold_out=[pk for pk, own in marks.items() if own is not None and own[t]],
            drivers=planned[t],
            observed_drivers=observed[t],
        )
        for t in periods
    )


def _by_day(drivers: Mapping[int, Drivers]) -> defaultdict[int, dict[str, dict[str, float]]]:
    """By period, the values that are given, as a `SalesDay` holds them."""
    found = defaultdict[int, dict[str, dict[str, float]]](dict)
    for pk, own in drivers.items():
        for name, series in own.items():
            for t in np.flatnonzero(~np.isnan(series)).tolist():
                found[t].setdefault(str(pk), {})[name] = series.item(t)
    return found


def check_exports() -> list[Notice]:
    """Refuse exports that cannot be joined, or that lie in the future of a shop that goes by the clock."""
    days.follow_clock_if_recent(settings := Settings.load())
    if settings.follows_clock and (last := days.last_sales()) and last > days.clock_date(settings):
        raise InputError(f"the sales reach to {last}, which is in the future. Check the order of day and month")
    return joined(Settings.load().reading.get("overlap"), date.max).notices


def joined(overlap: str | None, before: date) -> History:
    """Where exports cover the same day, the reader's rules say which count."""
    rows = list(days.sales_days().filter(date__lt=before).select_related("entry").order_by("entry", "date"))
    if not rows:
        raise InputError("there are no sales yet. Add an export of the till")
    first = min(row.date for row in rows)
    n = (max(row.date for row in rows) - first).days + 1
    products = {int(pk) for row in rows for pk in row.sold}
    if n * len(products) > MOST_CELLS or n > MOST_PERIODS:
        raise InputError(f"the sales run from {first} to {first + timedelta(n - 1)}, which is past the limit")
    timeline, by_period = Timeline.of_dates(first, "day", n), dict[Export, dict[int, Any]]()
    names, is_covered = {str(pk): each.name for pk, each in Catalogue().by_id.items()}, np.zeros(n, bool)
    for entry, group in groupby(rows, key=lambda row: row.entry):
        own = {(row.date - first).days: row for row in group}
        hours = {t: (row.first_minute, row.last_minute) for t, row in own.items() if row.first_minute is not None}
        items = {pk for row in own.values() for pk in row.sold}
        by_period[Export(entry.title, items, [*own], partial(_by_name, own, names), hours.copy)] = own
        is_covered[min(own) : max(own) + 1] = True
    counting, notices = counting_exports(sorted(by_period, key=lambda each: each.periods[-1]), timeline.labels, overlap)
    sold, sold_out = {str(pk): [0.0] * n for pk in sorted(products)}, dict[int, list[int]]()
    blank = partial(np.full, n, np.nan)
    drivers = defaultdict[int, ItemDrivers](lambda: ItemDrivers(defaultdict(blank), defaultdict(blank)))
    for t, row in ((t, by_period[export][t]) for t, exports in enumerate(counting) for export in exports):
        for pk, quantity in row.sold.items():
            sold[pk][t] += quantity
        for pk in row.sold_out:
            sold_out.setdefault(pk, []).append(t)
        for at, field in enumerate(DRIVER_FIELDS):
            for pk, values in getattr(row, field).items():
                for name, value in values.items():
                    drivers[int(pk)][at][name][t] = value
    series = {int(pk): np.where(is_covered, own, np.nan) for pk, own in sold.items()}
    return History(timeline, series, sold_out, np.flatnonzero(is_covered).tolist(), notices, dict(drivers))


def _by_name(rows: Mapping[int, SalesDay], names: Mapping[str, str]) -> dict[int, dict[str, float]]:
    return {t: {names[pk]: quantity for pk, quantity in row.sold.items()} for t, row in rows.items()}


def recent_sales(count: int = 28) -> dict[int, float]:
    """By product, what a day sold on average, over the last days that exports cover. The best sellers come first."""
    rows = days.sales_days().filter(date__gt=(days.last_sales() or date.max) - timedelta(count))
    by_day: dict[date, dict[str, float]] = {}
    for day, sold in rows.order_by("entry").values_list("date", "sold"):
        by_day.setdefault(day, {}).update(sold)
    totals: dict[int, float] = {}
    for pk, quantity in (each for sold in by_day.values() for each in sold.items()):
        totals[int(pk)] = totals.get(int(pk), 0.0) + quantity / len(by_day)
    return dict(sorted(totals.items(), key=lambda each: -each[1]))
