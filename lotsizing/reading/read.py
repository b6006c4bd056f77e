"""Opens the files of one run, and brings each item's demand together with its rows in the other tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.instance import Instance, cut, has_cost
from lotsizing.reading.assembly import Entry, assemble
from lotsizing.reading.cells.spellings import overrides
from lotsizing.reading.cells.timeline import Timeline
from lotsizing.reading.columns.flags import overrule
from lotsizing.reading.columns.roles import NotOurs
from lotsizing.reading.columns.table import Purpose, Table
from lotsizing.reading.formats.documents import instance_documents
from lotsizing.reading.options import Options, options_of
from lotsizing.reading.tables.calendar_table import CalendarTable
from lotsizing.reading.tables.demand import FILLED, read_demand
from lotsizing.reading.tables.files import demand_sheet, load_file, load_table, sheet_called
from lotsizing.reading.tables.item_rows import Codes
from lotsizing.reading.tables.item_table import ItemTable
from lotsizing.reading.tables.stock_table import StockTable
from lotsizing.reading.vocabulary import same_name
from lotsizing.wording import counted, listing

_SIDES: tuple[Purpose, ...] = ("items", "stock", "calendar")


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
    column: Mapping[str, str | Sequence[str]] | Sequence[str] = (),
    ignore: Sequence[str] = (),
    where: Mapping[str, object] | Sequence[str] = (),
    step: str | None = None,
    note: Callable[[str], object] = lambda _: None,
) -> list[Instance]:
    """Every item in some instance files or spreadsheets.

    The arguments are the flags of `lotsizing run`: `only` is `--item`, `start` is `--from` and `end` is `--to`.
    `column` and `where` take the flags' texts, such as `["Status!=Void"]`, or a mapping: `{"demand": "Qty"}`.
    `note` is called with a line for each decision made in reading; pass `print` to see them.
    """
    flags = {name: value for name, value in locals().items() if name != "paths"}
    options = options_of(**flags)
    return read_files([Path(path) for path in paths], options)


@dataclass
class _Source:
    """One file's items, before the side tables and `--set` are added."""

    entries: list[Entry]
    codes: Codes
    """Of all its items, chosen or not."""
    items: ItemTable | None
    stock: StockTable | None
    calendar: CalendarTable | None = None


def read_files(
    paths: Sequence[Path], options: Options, *, costs_needed: bool = True, beside: Sequence[Table] = ()
) -> list[Instance]:
    """`read()` with its options gathered. The flags on columns also hold for the tables `beside`."""
    return [instance for _, instance, _ in read_entries(paths, options, costs_needed=costs_needed, beside=beside)]


def read_entries(
    paths: Sequence[Path], options: Options, *, costs_needed: bool = True, beside: Sequence[Table] = ()
) -> list[tuple[Entry, Instance, CalendarTable | None]]:
    """Each item as its file gives it, its instance, and the calendar that holds for it."""
    settings = overrides(options.set)
    given = {side: load_table(path, options, side) for side in _SIDES if (path := getattr(options, side))}
    files = [_open(path, options) for path in paths]
    tables = [table for file in files if isinstance(file, dict) for table in file.values()]
    overrule([*tables, *given.values(), *beside], options)
    stock = StockTable(given["stock"]) if given.get("stock") else None
    has_stock = "stock" in given or any(table.purpose == "stock" for table in tables)
    items = ItemTable(given["items"], has_stock=has_stock) if "items" in given else None
    sources = [_source(path, file, options, items, stock) for path, file in zip(paths, files, strict=True)]
    codes = {name: others for source in sources for name, others in source.codes.items()}
    for table in {id(source.stock): source.stock for source in sources if source.stock}.values():
        table.check_items(codes)
    calendar = CalendarTable(given["calendar"]) if given.get("calendar") else None
    for each in filter(None, [calendar, *(source.calendar for source in sources)]):
        each.check_items(codes)

    wanted, found = {same_name(name) for name in options.only}, set()
    instances, costless = [], []
    for source in sources:
        for entry in source.entries:
            if (spellings := {*map(same_name, entry.spellings)}) & wanted or not wanted:
                found |= spellings
                instance = assemble(entry, source.items, source.stock, settings, options)
                instances.append((entry, instance, calendar or source.calendar))
                if costs_needed and not has_cost(instance):
                    costless.append((entry.place, instance.name))
    for name in options.only:
        if same_name(name) not in found and not any(same_name(name).startswith(f"{other} (") for other in found):
            raise InputError(f"--item: {unknown('item', name, list(codes)[:30])}")
    if costless:
        names = [shown(name) for _, name in costless[:5]] + [f"{len(costless) - 5:,} more"] * (len(costless) > 5)
        place, name = costless[0]
        raise InputError(
            f"{place.removesuffix(f', item {name}')}: no cost is given for {listing(names)}. Give at least one, as in "
            "--set setup_cost=40 --set holding_cost=0.1, or list each item's costs in a table for --items"
        )
    return instances


def _open(path: Path, options: Options) -> str | dict[Purpose, Table]:
    """The text of a JSON file, or the tables of any other."""
    if isinstance(content := load_file(path, options), str):
        return content
    grid = demand_sheet(content, options)
    tables: dict[Purpose, Table] = {"demand": Table.of(grid, options)}
    for side in _SIDES[: 2 if options.command == "run" else 3]:
        if (found := sheet_called([other for other in content if other is not grid], side)) is None:
            continue
        if getattr(options, side) is None:
            tables[side] = Table.of(found, options, side)
        else:
            options.note(f"{found.name} is skipped, since --{side} is given")
    return tables


def _source(
    path: Path, file: str | dict[Purpose, Table], options: Options, items: ItemTable | None, stock: StockTable | None
) -> _Source:
    if isinstance(file, str):
        entries = list(_json_entries(file, path, options))
        return _Source(entries, {entry.spellings[0]: () for entry in entries}, items, stock)
    table, demand = file["demand"], read_demand(file["demand"])
    if "stock" in file and len(file["stock"]):
        stock = _stock_sheet(file["stock"], demand.codes)
    if "items" in file:
        try:
            items = ItemTable(file["items"], has_stock=stock is not None)
        except NotOurs:
            options.note(f"{file['items'].grid.name} is skipped: it has no columns such as setup_cost and shelf_life")
    # A table that names no item is about the only one of the table of items, or else is named after its file.
    listed = items.index.labels if items else []
    only = [name for name in options.only if len(options.only) == 1 and items and items.index.rows_of(name)]
    default = (listed[0] if len(listed) == 1 else "") or next(iter(only), path.stem)
    codes = {name or default: others for name, others in demand.codes.items()}
    entries = []
    for name, keys in demand.items.items():
        place, spellings = f"{table.grid.name}, item {name or default}", [name or default, *demand.codes[name]]
        entries.append(Entry(place, spellings, keys, demand.timeline, demand.today, keys.pop(FILLED), demand.shares))
    if items and demand.timeline.step in ("week", "month") and items.bare_durations:
        items.table.note(f"{listing(items.bare_durations)} without a unit counts in {demand.timeline.step}s")
    if items and "" not in listed:
        used = {at for name, others in codes.items() for at in items.index.rows_of(name, *others)}
        if not options.only and (unused := [name for at, name in enumerate(listed) if at not in used]):
            options.note(
                f"{table.grid.name} has no demand for {counted(len(unused), 'listed item')}: {', '.join(unused[:8])}"
            )
        if unlisted := [entry.spellings[0] for entry in entries if not items.index.rows_of(*entry.spellings)]:
            options.note(f"{counted(len(unlisted), 'item')} not in the table of items: {', '.join(unlisted[:8])}")
    try:
        return _Source(entries, codes, items, stock, CalendarTable(file["calendar"]) if file.get("calendar") else None)
    except NotOurs:
        options.note(f"{file['calendar'].grid.name} is skipped: it has no dates with a column closed or factor")
        return _Source(entries, codes, items, stock)


def _stock_sheet(table: Table, codes: Codes) -> StockTable | None:
    """A sheet called Stock is the user's own if it has no quantities, or none that is of these items."""
    try:
        stock = StockTable(table)
    except NotOurs as error:
        table.options.note(
            f"{table.grid.name} is skipped as no table of ours{str(error).removeprefix(table.grid.name)}"
        )
        return None
    is_plain = all(table.role(column) for column in table.filled_columns())
    is_nameless = stock.item is None and len(codes) > 1
    if not is_plain and "" not in codes and (is_nameless or len(stock.strangers(codes)) == len(table)):
        table.options.note(f"{table.grid.name} is skipped: it names none of the items")
        return None
    return stock


def _json_entries(text: str, path: Path, options: Options) -> Iterator[Entry]:
    if options.step:
        raise InputError(f"{path}: --step adds up the days of a table, and cannot change an instance file")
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
        yield Entry(place, [str(keys["name"])], keys, None)
