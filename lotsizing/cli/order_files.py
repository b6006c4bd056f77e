"""Where `lotsizing order` writes. A sheet in `--orders` counts as sent, so none is added or replaced by accident."""

from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

from lotsizing.cli.flags import note
from lotsizing.cli.settings import matches
from lotsizing.errors import InputError
from lotsizing.files import file_stems, is_open_in_a_spreadsheet, is_unedited, write_file
from lotsizing.model.names import name_key
from lotsizing.ordering.order_results import SiteOrder
from lotsizing.reading.options import Options
from lotsizing.reading.sent_orders import order_tables
from lotsizing.reading.tables.order_sheet import OrderSheet

SHEETS = (".csv", ".xlsx", ".xls", ".ods")


def sent_sheets(patterns: Sequence[Path], out: Sequence[Path]) -> list[Path]:
    """The sheets of `--orders`. On the first morning, the folder that `--out` writes to need not be there yet."""
    sheets = []
    for pattern in patterns:
        sheets += (found := matches(pattern, SHEETS))
        if not (found or pattern.is_dir() or any(path.match(str(pattern)) or pattern in path.parents for path in out)):
            raise InputError(f"--orders: no file matches {pattern}")
    return list(dict.fromkeys(sheets))


def dated(out: Sequence[Path], today: str) -> list[Path]:
    """The paths with today's label for `{today}`."""
    return [Path(str(path).replace("{today}", file_stems([today])[0])) for path in out]


def for_a_look_back(paths: Sequence[Path], patterns: Sequence[Path]) -> list[Path]:
    """Move the paths that lie with the sent orders to a subfolder, where they neither count as sent nor replace one."""
    folders = {
        path.parent.resolve()
        for path in paths
        for pattern in patterns
        if pattern.resolve() == path.parent.resolve() or path.resolve().match(str(pattern.resolve()))
    }
    if folders:
        note("That day's sales are known, so this is a look back. Its orders are kept apart, and are not on their way.")
    return [path.parent / "look-back" / path.name if path.parent.resolve() in folders else path for path in paths]


def without_edited(paths: Sequence[Path], sent: Sequence[Path], today: str) -> list[Path]:
    """The paths that may be written. If a sheet of today's order was edited or is open, no sheet is."""
    for path in (path for path in paths if path.suffix.lower() in SHEETS and path.exists()):
        if is_open_in_a_spreadsheet(path):
            fault = "is open in Excel or LibreOffice, and is not replaced. Close it, and run this again"
        elif not is_unedited(path) and (any(map(path.samefile, sent)) or _is_order_of(path, today)):
            fault = "was edited, so it counts in place of this order. To replace it, add --replace"
        else:
            continue
        note(f"Warning: {path} {fault}.")
        return [path for path in paths if path.suffix.lower() not in SHEETS]
    return list(paths)


def _rows_in(path: Path) -> list[tuple[OrderSheet, int]]:
    sheets = map(OrderSheet, order_tables(path, Options()))
    return [(sheet, row) for sheet in sheets for row in range(len(sheet.table))]


def _is_order_of(path: Path, today: str) -> bool:
    try:
        return any(str(sheet.cell(row, "ordered")) == today for sheet, row in _rows_in(path))
    except InputError:
        return False


def keep_if_it_differs(path: Path, orders: Sequence[SiteOrder]) -> None:
    """Keep a copy of this morning's earlier sheet before it is replaced: it may have been sent."""

    def lines(pairs: Iterable[tuple[str, float]]) -> list[tuple[str, str]]:
        return sorted((name_key(name), f"{quantity:.6g}") for name, quantity in pairs if quantity)

    now = [(line.item, line.quantity) for order in orders for each in order.orders for line in each.lines]
    before = ((sheet.index.labels[row], sheet.written(row)) for sheet, row in _rows_in(path))
    if not is_unedited(path) or lines(before) != lines(now):
        copies = (path.parent / "replaced" / f"{path.stem}-{k}{path.suffix}" for k in count(1))
        write_file(copy := next(each for each in copies if not each.exists()), path.read_bytes())
        note(f"Warning: {path} held other orders, and is kept as {copy}. If those were sent, put it back.")
