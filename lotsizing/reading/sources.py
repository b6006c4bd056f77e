"""Opens the files of one run, and finds for each the tables that go with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, located
from lotsizing.model.instance import Instance, cut
from lotsizing.model.names import name_key
from lotsizing.model.timeline import Timeline
from lotsizing.reading.assembly import Entry
from lotsizing.reading.cells.labels import kept_periods
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.cells.units import STATED
from lotsizing.reading.columns.flags import FLAG_ROLES, apply_column_flags
from lotsizing.reading.columns.listed import headed
from lotsizing.reading.columns.locations import choose_location
from lotsizing.reading.columns.roles import UnrecognisedTable
from lotsizing.reading.columns.table import Purpose, Table
from lotsizing.reading.formats.documents import instance_documents
from lotsizing.reading.grid import Grid
from lotsizing.reading.levels import Levels
from lotsizing.reading.options import RECORDS, Options
from lotsizing.reading.recipes import Menu
from lotsizing.reading.tables import exports
from lotsizing.reading.tables.calendar_table import CalendarTable
from lotsizing.reading.tables.demand import FILLED, read_demand, records_of
from lotsizing.reading.tables.drivers import ItemDrivers
from lotsizing.reading.tables.files import (
    demand_sheet,
    load_file,
    load_table,
    looks_like_demand,
    record_files,
    sheet_called,
)
from lotsizing.reading.tables.item_rows import Codes
from lotsizing.reading.tables.item_table import ItemTable
from lotsizing.reading.tables.recipe_table import RecipeTable, has_recipes
from lotsizing.reading.tables.record_table import RecordTable, has_records
from lotsizing.reading.tables.records import Records
from lotsizing.reading.tables.shared_tables import ITEM_COLUMNS, SharedTable, Sharing, has_rules, has_terms
from lotsizing.reading.tables.stock_table import StockTable
from lotsizing.wording import counted, listing

_SIDES: tuple[Purpose, ...] = ("items", "stock", "calendar")
_SHARED: tuple[Purpose, ...] = ("stores", "suppliers", "lines", "locations")
_BY_COLUMNS: tuple[Purpose, ...] = (*_SHARED, "recipes")
"""A workbook's sheet of such a name is read only if it has our columns: users keep their own lists by these names."""

Tables = dict[Purpose, Table]


@dataclass(eq=False)
class Source:
    """The items of one file, or of a series of exports, before the side tables and `--set` are added."""

    name: str
    entries: list[Entry]
    codes: Codes
    """The other names of each of its items, chosen or not."""
    item_table: ItemTable | None = None
    stock: StockTable | None = None
    calendar: CalendarTable | None = None
    sharing: Sharing | None = None
    menu: Menu | None = None
    records: Sequence[RecordTable] = ()
    sales: Records | None = None
    """As they were before they were added up by day."""
    levels: Levels | None = None
    """Only if anything is made or has leftovers."""
    drivers: Mapping[str, ItemDrivers] = field(default_factory=dict)
    """By the `name_key` of what is sold."""


def open_sources(paths: Sequence[Path], options: Options, beside: Sequence[Table] = ()) -> list[Source]:
    """The flags on columns also hold for the tables `beside`."""
    given = {side: load_table(path, options, side) for side in _SIDES + _BY_COLUMNS if (path := getattr(options, side))}
    files = [_open(path, options) for path in paths]
    tables = [table for file in files if isinstance(file, dict) for table in file.values()]
    dated = [*record_files(options), *(table for table in tables if table.purpose in RECORDS)]
    apply_column_flags([*dict.fromkeys([*tables, *given.values(), *dated]), *beside], options)
    locations = _with_locations([*given.values(), *tables, *dated, *beside])
    has_stock = any(table.purpose in ("stock", "counts") for table in (*tables, *dated))
    sides = _SideTables(given, [RecordTable(table) for table in dated if len(table)], options, has_stock=has_stock)
    sides.locations = locations
    sources, tabular = {}, [at for at, file in enumerate(files) if isinstance(file, dict)]
    workbooks: list[Any] = [files[at] for at in tabular]
    has_dishes = any("recipes" in file for file in (given, *workbooks))
    if options.command != "run":
        exports.share_date_order([file["demand"] for file in workbooks])
    records = [_records(file["demand"], has_dishes=has_dishes) for file in workbooks]
    sides.named = {name_key(name) for each in records for name in each.names}
    joined = options.command != "run" and exports.series_among(records, is_one_shop=bool(given.keys() & _BY_COLUMNS))
    for series in joined or [[k] for k in range(len(records))]:
        sheets = {purpose: table for k in series for purpose, table in workbooks[k].items()}
        at = min(tabular[k] for k in series)
        sources[at] = sides.of_table(
            exports.joined([records[k] for k in series]), sheets, paths[at].stem, is_series=len(series) > 1
        )
    for at, file in enumerate(files):
        if isinstance(file, str):
            sources[at] = sides.of_entries(list(_json_entries(file, paths[at], options)), paths[at].stem)
    return [sources[at] for at in sorted(sources)]


def _with_locations(tables: Sequence[Table]) -> SharedTable | None:
    """The table of locations, if there is one. The others then get their column of shops."""
    locations = next((SharedTable(table) for table in tables if table.purpose == "locations"), None)
    for table in (table for table in dict.fromkeys(tables) if table.purpose != "locations"):
        if locations and "location" in FLAG_ROLES[table.purpose]:
            choose_location(table, locations.names)
        elif "location" in table.given:
            raise table.error("--column location: it needs a table of --locations")
    return locations


def _records(table: Table, *, has_dishes: bool) -> Records:
    """With recipes, `--item` chooses no columns: an item's demand also stands in those of its dishes."""
    if has_dishes:
        table.options = replace(table.options, only=())
    return records_of(table)


def _open(path: Path, options: Options) -> str | Tables:
    """The text of a JSON file, or the tables of any other."""
    if isinstance(content := load_file(path, options), str):
        return content
    kinds = (*_BY_COLUMNS, *(RECORDS if options.command != "run" else ()))
    named = {side: grid for side in kinds if len(content) > 1 and (grid := sheet_called(content, side))}
    found = {side: Table.of(grid, replace(options, note=lambda _: None), side) for side, grid in named.items()}
    ours = [side for side, table in found.items() if _is_ours(table, content)]
    grid = demand_sheet([grid for grid in content if all(grid is not named[side] for side in ours)] or content, options)
    tables: Tables = {"demand": Table.of(grid, options)}
    for side in _SIDES[: 2 if options.command == "run" else 3] + _BY_COLUMNS:
        if (sheet := sheet_called([other for other in content if other is not grid], side)) is None:
            continue
        if getattr(options, side) is not None:
            options.note(f"{sheet.name} is skipped, since --{side} is given")
        elif side in _SIDES or side in ours:
            tables[side] = Table.of(sheet, options, side)
        else:
            wanted = {"recipes": "dish, item and quantity", "stores": "capacity", "lines": "capacity"}.get(
                side, "delivery_cost"
            )
            options.note(f"{sheet.name} is skipped as no table of ours, which has a column such as {wanted}")
    for side in (side for side in RECORDS if side in ours and options.command == "order"):
        if getattr(options, side):
            options.note(f"{named[side].name} is skipped, since --{side} is given")
        else:
            tables[side] = Table.of(named[side], options, side)
    return tables


def _is_ours(table: Table, sheets: Sequence[Grid]) -> bool:
    """Whether a sheet with one of our names has our columns. The sales themselves may be on one called Deliveries."""
    if table.purpose in RECORDS:
        named = [sheet_called(list(sheets), kind) for kind in (*_SIDES, *_BY_COLUMNS, *RECORDS)]
        return has_records(table) and any(grid not in named and looks_like_demand(grid) for grid in sheets)
    return has_recipes(table) if table.purpose == "recipes" else has_rules(table, table.purpose)


class _SideTables:
    """The tables that the flags name. Each is read once, and holds for every file."""

    def __init__(self, given: Tables, records: Sequence[RecordTable], options: Options, *, has_stock: bool) -> None:
        self._records, self.named = records, set[str]()
        """The second holds the `name_key` of all that has an entry in some source."""
        self.locations: SharedTable | None = None
        self._given, self._options, self._has_stock = given, options, has_stock or "stock" in given
        self._stock = StockTable(given["stock"]) if given.get("stock") else None
        self._calendar = CalendarTable(given["calendar"]) if given.get("calendar") else None
        self._recipes = RecipeTable(given["recipes"]) if "recipes" in given else None
        self._read: dict[tuple[Table | None, ...], tuple[ItemTable | None, Sharing | None]] = {}

    def of_entries(self, entries: list[Entry], name: str) -> Source:
        items, sharing = self._items({}, name)
        if sharing and (own := next((entry for entry in entries if entry.site), None)):
            raise InputError(f"{own.place}: a site file has its own stores, suppliers and lines. Leave those flags out")
        levels, first = Levels(items, sharing.locations if sharing else None, self._options), entries[0]
        menu = self._menu(entries, self._recipes, items, levels)

        def unsold(names: Sequence[str]) -> Entry:
            keys = {"name": names[0], "demand": [0] * len(first.keys["demand"]), "periods": first.keys.get("periods")}
            return first._replace(spellings=names, keys=keys)

        entries = levels.completed(menu.items() if menu else entries, unsold)
        codes = {entry.spellings[0]: () for entry in entries}
        return _with_levels(
            Source(name, entries, codes, items, self._stock, self._calendar, sharing, menu, self._records), levels
        )

    def of_table(self, records: Records, sheets: Tables, stem: str, *, is_series: bool) -> Source:
        options, name = self._options, records.table.grid.name
        recipes = RecipeTable(sheets["recipes"]) if "recipes" in sheets else self._recipes
        demand = read_demand(records, replace(options, only=()) if recipes else options)
        stock = self._stock
        if len(sheets.get("stock", ())):
            ingredients = {part.name: () for parts in recipes.parts.values() for part in parts} if recipes else {}
            stock = _stock_sheet(sheets["stock"], {**ingredients, **demand.codes})
        items, sharing = self._items(sheets, "site" if is_series else stem, has_stock=stock is not None)
        # A table that names no item is about the only one of the table of items, or else is named after its file.
        listed = items.index.labels if items else []
        only = [item for item in options.only if len(options.only) == 1 and items and items.index.rows_of(item)]
        default = (listed[0] if len(listed) == 1 and not recipes else "") or next(iter(only), stem)
        codes: Codes = {item or default: others for item, others in demand.codes.items()}

        def entry(spellings: Sequence[str], keys: dict[str, Any]) -> Entry:
            place, filled = f"{name}, item {spellings[0]}", keys.pop(FILLED, ())
            return Entry(
                place, spellings, keys, demand.timeline, demand.today, filled, demand.shares, missing=demand.missing
            )

        entries = [entry([item or default, *demand.codes[item]], keys) for item, keys in demand.items.items()]
        calendar = self._calendar or _calendar_sheet(sheets)
        levels = Levels(items, sharing.locations if sharing else None, options)
        menu = self._menu(entries, recipes, items, levels)

        def unsold(names: Sequence[str]) -> Entry:
            return entry(names, {STATED: {}, "demand": [0.0] * len(demand.timeline.labels)})

        entries = levels.completed(menu.items() if menu else entries, unsold)
        if menu or levels.is_used:
            codes = {entry.spellings[0]: entry.spellings[1:] for entry in entries}
        if items:
            for item in self._never_sold(items, {**codes, **(menu.dishes() if menu else {})}, calendar):
                entries.append(unsold(item))
                codes = {**codes, item[0]: item[1:]}
            _compare_lists(items, entries, codes, demand.timeline, name, has_recipes=bool(recipes))
        source = Source(stem, entries, codes, items, stock, calendar, sharing, menu, self._records, records)
        source.drivers = {name_key(item or default): own for item, own in demand.drivers.items()}
        return _with_levels(source, levels)

    def _never_sold(self, items: ItemTable, known: Codes, calendar: CalendarTable | None) -> Iterator[list[str]]:
        """The names of each listed item that is not sold and is in no recipe, but has records or is in the calendar."""
        indexes = [each.index for each in (*self._records, calendar) if each]
        taken = {at for name, others in known.items() for at in items.index.rows_of(name, *others)}
        for at, names in enumerate(zip(items.index.labels, items.index.codes, strict=True)):
            spellings = [name for name in names if name]
            is_new = spellings and at not in taken and self.named.isdisjoint(map(name_key, spellings))
            if is_new and any(index.rows_of(*spellings) for index in indexes):
                self.named.add(name_key(names[0]))
                yield spellings

    def _menu(
        self, entries: list[Entry], recipes: RecipeTable | None, items: ItemTable | None, levels: Levels
    ) -> Menu | None:
        return Menu(entries, recipes, items, str(self._options.set.get("unit", "")), levels) if recipes else None

    def _items(self, sheets: Tables, name: str, *, has_stock: bool = False) -> tuple[ItemTable | None, Sharing | None]:
        tables = {**sheets, **self._given}
        table, shared = tables.get("items"), {kind: tables[kind] for kind in _SHARED if tables.get(kind)}
        if (key := (table, *shared.values())) in self._read:
            return self._read[key]
        names_suppliers = table is not None and headed(table, "supplier", ITEM_COLUMNS["suppliers"]["supplier"])
        if sheets.get("suppliers") and not (names_suppliers or has_terms(sheets["suppliers"])):
            self._options.note(f"{shared.pop('suppliers').grid.name} is skipped: no item names its supplier")
        # Beside a sheet without rows, a name in the table of items is still one that is missing there.
        shared |= {kind: tables[kind] for kind in _SHARED[:3] if shared and kind in tables and not tables[kind]}
        columns = {role: others for kind in shared for role, others in ITEM_COLUMNS.get(kind, {}).items()}
        has_stock = has_stock if "items" in sheets else self._has_stock
        try:
            items = None if table is None else ItemTable(table, has_stock=has_stock, shared_columns=columns)
        except UnrecognisedTable:
            if "items" not in sheets:
                raise
            items = None
            self._options.note(
                f"{sheets['items'].grid.name} is skipped: it has no columns such as setup_cost and shelf_life"
            )
        read = [
            self.locations if kind == "locations" and self.locations else SharedTable(each)
            for kind, each in shared.items()
        ]
        sharing = Sharing(name, read, items) if shared else None
        if items and sharing and sharing.locations:
            items.index.shops = sharing.locations.names
        return self._read.setdefault(key, (items, sharing))


def _with_levels(source: Source, levels: Levels) -> Source:
    """Items that are made from items are a site, even if they share nothing else."""
    if levels.is_used:
        source.levels, source.sharing = levels, source.sharing or Sharing(source.name, [], None)
    return source


def _compare_lists(
    items: ItemTable, entries: Sequence[Entry], codes: Codes, timeline: Timeline, name: str, *, has_recipes: bool
) -> None:
    options, listed = items.table.options, items.index.labels
    if timeline.step in ("week", "month") and items.bare_durations:
        items.table.note(f"{listing(items.bare_durations)} without a unit counts in {timeline.step}s")
    if "" in listed:
        return
    used = {at for item, others in codes.items() for at in items.index.rows_of(item, *others)}
    if not options.only and (unused := [item for at, item in enumerate(listed) if at not in used]):
        options.note(f"{name} has no demand for {counted(len(unused), 'listed item')}: {', '.join(unused[:8])}")
    unlisted = [entry.spellings[0] for entry in entries if not items.index.rows_of(*entry.spellings)]
    if unlisted and (not has_recipes or any(key_name(key).endswith("_cost") for key in options.set)):
        options.note(f"{counted(len(unlisted), 'item')} not in the table of items: {', '.join(unlisted[:8])}")


def _calendar_sheet(sheets: Tables) -> CalendarTable | None:
    try:
        return CalendarTable(sheets["calendar"]) if sheets.get("calendar") else None
    except UnrecognisedTable:
        table = sheets["calendar"]
        table.options.note(f"{table.grid.name} is skipped: it has no dates with a column closed or factor")
        return None


def _stock_sheet(table: Table, codes: Codes) -> StockTable | None:
    """A sheet called Stock is the user's own if it has no quantities, or none that is of these items."""
    try:
        stock = StockTable(table)
    except UnrecognisedTable as error:
        table.options.note(
            f"{table.grid.name} is skipped as no table of ours{str(error).removeprefix(table.grid.name)}"
        )
        return None
    is_plain = all(table.role(column) for column in table.filled_columns())
    is_nameless = stock.item is None and len(codes) > 1
    if not is_plain and "" not in codes and (is_nameless or len(stock.unknown_rows(codes)) == len(table)):
        table.options.note(f"{table.grid.name} is skipped: it names none of the items")
        return None
    return stock


def _json_entries(text: str, path: Path, options: Options) -> Iterator[Entry]:
    if options.step:
        raise InputError(f"{path}: --step adds up the days of a table, and cannot change an instance file")
    documents = list(instance_documents(text, str(path), options))
    for position, (place, keys, site) in enumerate(documents, 1):
        keys["name"] = keys.get("name") or (path.stem if len(documents) == 1 else f"{path.stem}-{position}")
        if options.start is not None or options.end is not None:
            with located(place):
                whole = Instance.from_dict(keys)
                kept = kept_periods(Timeline.of_labels(whole.periods), options.start, options.end, options.dates)
                if kept.start and whole.receipts:
                    raise InputError("--from cannot cut an instance with receipts: what is left of them is not known")
                keys = cut(whole, kept.start, kept.stop).to_dict()
                if site:
                    site.kept = kept
        yield Entry(place, [str(keys["name"])], keys, None, site=site)
