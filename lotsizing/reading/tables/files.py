"""Opens a file of any kind, and picks the sheet that is meant."""

from pathlib import Path

from lotsizing.errors import InputError, located, unknown
from lotsizing.files import matches
from lotsizing.model.names import name_key, plain, words
from lotsizing.reading.cells.numbers import is_number
from lotsizing.reading.columns.table import Purpose, Table
from lotsizing.reading.formats.delimited import read_delimited
from lotsizing.reading.formats.documents import is_json
from lotsizing.reading.formats.text import decode, read_bytes
from lotsizing.reading.formats.workbook import is_workbook, read_workbook
from lotsizing.reading.grid import Grid
from lotsizing.reading.options import RECORDS, SHEETS, Options
from lotsizing.reading.vocabulary import KEY_ROLES, PERIOD_ROLES, role
from lotsizing.wording import listing

_DEMAND_SHEETS = words("demand demanda demande bedarf")
_SHEETS = {
    "stores": words("stores store almacenes armazens"),
    "suppliers": words("suppliers supplier vendors proveedores fornecedores fournisseurs lieferanten"),
    "lines": words("lines line lineas linhas lignes linien"),
    "recipes": words("recipes recipe recetas receitas recettes rezepte"),
    "locations": words("locations shops tiendas filialen"),
    "counts": words("counts count stocktakes recuentos"),
    "deliveries": words("deliveries delivery entregas lieferungen"),
    "waste": words("waste wastage mermas"),
}


def load_file(path: Path, options: Options) -> str | list[Grid]:
    """A JSON file's text, or any other file's sheets. A CSV file is one sheet."""
    name = str(path)
    with located(name):
        data = read_bytes(path)
        if is_workbook(data):
            grids = read_workbook(data, name, options.sheet)
        elif is_json(name, text := decode(data, options, name)):
            return text
        else:
            grids = [read_delimited(text, name, options)]
        if not any(map(len, grids)):
            raise InputError("there is nothing to read")
    return grids


def load_table(path: Path, options: Options, kind: Purpose) -> Table:
    """The table of items, stock or orders in a file of its own."""
    if isinstance(grids := load_file(path, options), str):
        raise InputError(f"{path}: expected a table of {kind}, not JSON")
    return table_among(grids, options, kind)


def record_files(options: Options) -> list[Table]:
    """The tables of `--counts`, `--deliveries` and `--waste`. A folder may still be empty."""
    tables = []
    for kind in RECORDS:
        found = {pattern: matches(pattern, SHEETS) for pattern in getattr(options, kind)}
        for pattern in (pattern for pattern, paths in found.items() if not paths and not pattern.is_dir()):
            raise InputError(f"--{kind}: no file matches {pattern}")
        paths = {path.resolve(): path for own in found.values() for path in own}
        tables += [load_table(path, options, kind) for path in paths.values()]
    return tables


def table_among(grids: list[Grid], options: Options, kind: Purpose) -> Table:
    """The table of this kind in a file's sheets: the one named after it, or else the only one with numbers."""
    candidates = [grid for grid in grids if _holds_numbers(grid)] or grids
    grid = sheet_called(grids, kind) or _only(candidates, f'Call the one with the {kind} "{kind}"')
    return Table.of(grid, options, kind)


def sheet_called(grids: list[Grid], kind: str) -> Grid | None:
    """The sheet whose name says that it holds the items, the stock, or another such table."""
    if kind in _SHEETS:
        return next((grid for grid in grids if plain(grid.sheet or "").strip() in _SHEETS[kind] and len(grid)), None)
    kinds = ("items", "item") if kind == "items" else (kind,)
    return next((grid for grid in grids if role(grid.sheet) in kinds), None)


def demand_sheet(grids: list[Grid], options: Options) -> Grid:
    """The sheet of `--sheet`, or the only one that can be meant."""
    if len(grids) == 1 and (grids[0].sheet is None or options.sheet is None):
        return grids[0]
    if options.sheet is not None:
        for grid in grids:
            if name_key(grid.sheet or "") == name_key(options.sheet):
                return grid
        raise InputError(f"{grids[0].file}: {unknown('sheet', options.sheet, [grid.sheet or '' for grid in grids])}")
    side = [sheet_called(grids, kind) for kind in ("items", "stock", "calendar")]
    numeric = [grid for grid in grids if grid not in side and _holds_numbers(grid)]
    candidates = numeric or [grid for grid in side[2:] if grid is not None]
    candidates = [grid for grid in candidates if looks_like_demand(grid)] or candidates
    candidates = [grid for grid in candidates if name_key(grid.sheet or "") in _DEMAND_SHEETS] or candidates
    grid = _only(candidates or grids, "Choose one with --sheet")
    if unused := [str(other.sheet) for other in numeric if other is not grid]:
        options.note(f"{grid.file}: sheets skipped: {', '.join(unused)} (--sheet chooses another)")
    return grid


def _only(grids: list[Grid], advice: str) -> Grid:
    if len(grids) > 1:
        names = listing(str(grid.sheet) for grid in grids)
        raise InputError(f"{grids[0].file}: the sheets {names} could each be meant. {advice}")
    return grids[0]


def _holds_numbers(grid: Grid) -> bool:
    return any(is_number(cell) for row in grid.head(100) for cell in row)


def looks_like_demand(grid: Grid) -> bool:
    try:
        table = Table.of(grid.take(slice(100)), Options())
    except InputError:
        return False
    numeric = sum(map(table.is_numeric, range(len(table.header))))
    return bool(
        table.across
        or table.with_role(*PERIOD_ROLES, "demand")
        or any(table.values(column).kind == "dates" for column in range(len(table.header)))
        or (numeric and len(table) > 2 and not table.with_role(*KEY_ROLES))
    )
