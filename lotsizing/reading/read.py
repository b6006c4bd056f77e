"""Puts each item's instance together from its demand, the table of items, the stock and `--set`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.arrays import as_series
from lotsizing.model.instance import Instance, cut, has_cost, tables_of
from lotsizing.model.keys import KEYS
from lotsizing.model.validation import number
from lotsizing.reading.demand import BLANK, read_demand
from lotsizing.reading.documents import instance_documents
from lotsizing.reading.files import demand_sheet, load_file, load_table, sheet_called
from lotsizing.reading.grid import Grid
from lotsizing.reading.item_table import read_items
from lotsizing.reading.options import Options
from lotsizing.reading.spellings import overrides
from lotsizing.reading.stock_table import StockTable
from lotsizing.reading.table import Table
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.units import in_periods
from lotsizing.reading.vocabulary import same_name
from lotsizing.wording import counted, listing

Keys = dict[str, Any]

_PLACED_LATE = ("opening_stock", "no_delivery")
_NEVER_FREE = ("setup_cost", "unit_cost", "holding_cost", "decay", "waste_cost")
"""An empty cell of these takes the previous period's value. In a limit or a rule, it means none."""


def read(
    *paths: str | PathLike[str],
    set: Mapping[str, object] | None = None,
    items: str | PathLike[str] | None = None,
    stock: str | PathLike[str] | None = None,
    only: Sequence[str] = (),
    start: str | None = None,
    end: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    note: Callable[[str], object] = lambda _: None,
) -> list[Instance]:
    """Every item in some instance files or spreadsheets.

    The arguments are the flags of `lotsizing run`: `only` is `--item`, `start` is `--from` and `end` is `--to`.
    `note` is called with a line for each decision made in reading; pass `print` to see them.
    """
    options = Options(
        set=set or {},
        items=None if items is None else Path(items),
        stock=None if stock is None else Path(stock),
        only=[only] if isinstance(only, str) else only,
        start=start,
        end=end,
        sheet=sheet,
        decimal=decimal,
        dates=dates,
        encoding=encoding,
        note=note,
    )
    return read_files([Path(path) for path in paths], options)


@dataclass
class _Source:
    """One file's items, before the side tables and `--set` are added."""

    entries: list[tuple[str, Keys, Timeline | None]]
    names: list[str]
    items: dict[str, Keys]
    stock: StockTable | None


def read_files(paths: Sequence[Path], options: Options, *, costs_needed: bool = True) -> list[Instance]:
    """`read()` with its options gathered."""
    settings = overrides(options.set)
    items = read_items(load_table(options.items, options, "items")) if options.items else None
    stock = StockTable(load_table(options.stock, options, "stock")) if options.stock else None
    sources = [_open(path, options, items, stock) for path in paths]
    names = [name for source in sources for name in source.names]
    for table in {id(source.stock): source.stock for source in sources if source.stock}.values():
        table.check_items(names, others_allowed=bool(options.only))
    instances, costless = [], []
    wanted = {same_name(name) for name in options.only}
    for source in sources:
        for place, keys, timeline in source.entries:
            if not wanted or same_name(str(keys["name"])) in wanted:
                instances.append(instance := _assemble(place, keys, timeline, source, settings, options))
                if costs_needed and not has_cost(instance):
                    costless.append((place, instance.name))
    found = {same_name(instance.name) for instance in instances}
    for name in options.only:
        if same_name(name) not in found and not any(same_name(name).startswith(f"{other} (") for other in found):
            raise InputError(f"--item: {unknown('item', name, names[:30])}")
    if costless:
        names = [shown(name) for _, name in costless[:5]] + [f"{len(costless) - 5:,} more"] * (len(costless) > 5)
        place, name = costless[0]
        raise InputError(
            f"{place.removesuffix(f', item {name}')}: no cost is given for {listing(names)}. Give at least one, as in "
            "--set setup_cost=40 --set holding_cost=0.1, or list each item's costs in a table for --items"
        )
    return instances


def _open(path: Path, options: Options, items: dict[str, Keys] | None, stock: StockTable | None) -> _Source:
    content = load_file(path, options)
    if isinstance(content, str):
        entries = list(_json_entries(content, path, options))
        return _Source(entries, [str(keys["name"]) for _, keys, _ in entries], items or {}, stock)
    grid = demand_sheet(content, options)

    def side(kind: str, given: object) -> Table | None:
        found: Grid | None = sheet_called([other for other in content if other is not grid], kind)
        if found and given is not None:
            options.note(f"{found.name} is skipped, since --{kind} is given")
        return Table.of(found, options, across=False) if found and given is None else None

    demand = read_demand(Table.of(grid, options))
    items = read_items(table) if (table := side("items", items)) else items or {}
    stock = StockTable(table) if (table := side("stock", stock)) and table.rows else stock
    # A table that names no item is about the only one of the table of items, or else is named after its file.
    default = next(iter(items.values()))["name"] if len(items) == 1 else ""
    default = default or (
        options.only[0] if len(options.only) == 1 and same_name(options.only[0]) in items else path.stem
    )
    entries = [
        (f"{grid.name}, item {name or default}", {**keys, "name": name or default}, demand.timeline)
        for name, keys in demand.items.items()
    ]
    names = [name or default for name in demand.names]
    known = {same_name(name) for name in names}
    if not options.only and (unused := [keys["name"] for key, keys in items.items() if key and key not in known]):
        options.note(f"{grid.name} has no demand for {counted(len(unused), 'listed item')}: {', '.join(unused[:8])}")
    unlisted = [str(keys["name"]) for _, keys, _ in entries if same_name(keys["name"]) not in items]
    if unlisted and items and "" not in items:
        options.note(f"{counted(len(unlisted), 'item')} not in the table of items: {', '.join(unlisted[:8])}")
    return _Source(entries, names, items, stock)


def _json_entries(text: str, path: Path, options: Options) -> Iterator[tuple[str, Keys, Timeline | None]]:
    documents = list(instance_documents(text, str(path), options))
    for position, (place, keys) in enumerate(documents, 1):
        keys["name"] = keys.get("name") or (path.stem if len(documents) == 1 else f"{path.stem}-{position}")
        if options.start is not None or options.end is not None:
            with located(place):
                whole = Instance.from_dict(keys)
                kept = Timeline.of_labels(whole.periods).span(options.start, options.end, options.dates)
                if kept.start and whole.receipts:
                    raise InputError("--from cannot cut an instance with receipts: what is left of them is not known")
                keys = cut(whole, kept.start, kept.stop).to_dict()
        yield place, keys, None


def _assemble(
    place: str, own: Keys, timeline: Timeline | None, source: _Source, settings: Keys, options: Options
) -> Instance:
    """`--set` beats the file's own values, which beat those of the table of items."""
    name = str(own["name"])
    listed = source.items.get(same_name(name)) or source.items.get("", {})
    step = timeline.step if timeline else "period"
    listed = in_periods({key: value for key, value in listed.items() if key not in settings}, step)
    if timeline:
        own = in_periods({key: value for key, value in own.items() if key not in settings}, step)
        own = {key: _filled(key, value, listed.get(key)) for key, value in own.items()} | {"periods": timeline.labels}
    keys = {**listed, **own, **settings}
    flat = {key: keys.pop(key) for key in _PLACED_LATE if key in keys and (timeline or key not in own)}
    with located(place):
        instance = Instance.from_dict(keys)
    return _with_flat_keys(instance, flat, place, timeline, source.stock)


def with_settings(instance: Instance, settings: Mapping[str, object]) -> Instance:
    """An instance after `--set`."""
    keys = overrides(settings, "")
    flat = {key: keys.pop(key) for key in _PLACED_LATE if key in keys}
    return _with_flat_keys(instance.replace(**keys) if keys else instance, flat, instance.name)


def _with_flat_keys(
    instance: Instance,
    flat: Keys,
    place: str,
    timeline: Timeline | None = None,
    stock: StockTable | None = None,
) -> Instance:
    """Add what can only be placed once the periods are known: opening stock, closed weekdays, the stock table."""
    if not (stock or any(flat.values())):
        return instance
    timeline, changes = timeline or Timeline.of_labels(instance.periods), Keys()
    with located(place):
        opening = number(flat.get("opening_stock") or 0, "opening_stock")
    receipts = [{"quantity": opening}] if opening else []
    if receipts := receipts + (stock.receipts(instance.name, instance.unit, timeline) if stock else []):
        changes["receipts"] = tables_of(instance).given.get("receipts", []) + receipts
    with located(place):
        if closed := flat.get("no_delivery"):
            if (weekdays := timeline.weekdays()) is None:
                raise InputError("no_delivery needs periods that are days, with their dates or their names")
            capacity = zip(weekdays, as_series(instance.production_capacity), strict=True)
            changes["production_capacity"] = [0 if day in closed else most for day, most in capacity]
        return instance.replace(**changes)


def _filled(key: str, value: Any, of_item: Any) -> Any:
    """A period without a value takes the item's, or else the previous period's; the first ones take the next."""
    if key == "demand" or not isinstance(value, list) or key not in KEYS or KEYS[key].form not in ("series", "rate"):
        return value
    if all(isinstance(entry, str) for entry in value):
        return of_item
    last, series = next(entry for entry in value if not isinstance(entry, str)), []
    for entry in value:
        if isinstance(entry, str) and isinstance(of_item, int | float):
            last = of_item
        elif entry == BLANK and key not in _NEVER_FREE:
            last = None
        elif not isinstance(entry, str):
            last = entry
        series.append(last)
    return series[0] if len({*series}) == 1 else series
