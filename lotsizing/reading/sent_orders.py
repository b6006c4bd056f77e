"""Reads earlier order sheets as open orders, since a stock count does not show what is on its way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lotsizing.errors import InputError
from lotsizing.model.order_lines import SentLine, without_copies
from lotsizing.model.shop_rows import Batch
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.columns.table import Table
from lotsizing.reading.items import ReadItem
from lotsizing.reading.options import Options
from lotsizing.reading.tables.files import load_file, sheet_called
from lotsizing.reading.tables.order_sheet import OrderSheet
from lotsizing.reading.vocabulary import PERIOD_ROLES
from lotsizing.wording import figure

_REASONS = ("To weigh", "Why", "Outlook")
"""The other sheets of a workbook that `order` wrote."""


def order_tables(path: Path, options: Options) -> list[Table]:
    """The sheets of orders in a file, hidden or not. A workbook may have one for each supplier, or none at all."""
    options = replace(options, note=lambda _: None, sheet="*")
    if isinstance(grids := load_file(path, options), str):
        raise InputError(f"{path}: expected an order sheet as .csv or .xlsx, not JSON")
    is_ours = any(grid.sheet == "Why" for grid in grids)  # Then a supplier may well be called Production.
    if len(grids) == 1 or (not is_ours and sheet_called(grids, "orders")):
        return [Table.of(sheet_called(grids, "orders") or grids[0], options, "orders")]
    tables = [Table.of(grid, options, "orders") for grid in grids if grid.sheet not in _REASONS]
    tables = [table for table in tables if _date_columns(table) or table.with_role("demand")]
    sheets = [table for table in tables if _date_columns(table) >= min(max(map(_date_columns, tables)), 2)]
    if not is_ours and not any(map(_date_columns, sheets)):
        raise InputError(f"{path}: no sheet has the columns {OrderSheet.COLUMNS}")
    for table in (table for table in tables if table not in sheets):
        options.warn("skipped-sheet", f"{table.grid.name} lacks a column of dates, and does not count as ordered.")
    return sheets


def _date_columns(table: Table) -> int:
    named = table.with_role("arrival", "ordered", *PERIOD_ROLES)
    return sum(c in named or table.values(c).kind == "dates" for c in range(len(table.header)))


def order_lines(files: dict[Path, list[Table]], items: Sequence[ReadItem], options: Options) -> list[list[Batch]]:
    """For each item, the lines that are on their way, and the earlier ones if it has records. The last file counts."""
    lines, changed = without_copies([*_lines(path, tables, items, options)] for path, tables in files.items())
    for old, new in changed:
        if old.is_open(items[old.item].today.period):
            text = f"{old.path} and {new.path} differ on {items[old.item].instance.name}"
            options.warn("copied-order", f"{text}. The second was saved later, so it counts.")
    batches, listed = [list[Batch]() for _ in items], dict[tuple[int, str], list[str]]()
    for line in lines:
        item, instance, (sheet, row) = items[line.item], items[line.item].instance, line.row
        today, timeline, stock = item.today.period, item.timeline, item.source.stock
        batch = Batch(instance.name, 0, line.arrival, ordered=line.placed, sent=line.sent, number=line.number)
        if line.arrival < today and item.source.records:
            batches[line.item].append(batch._replace(quantity=sheet.quantity(row, item.goods, is_past=True)))
        if not line.is_open(today):
            continue
        sheet.roles.warn_of_skipped()
        amount = f"{instance.name} {figure(quantity := sheet.quantity(row, item.goods))} {instance.unit}".strip()
        if stock and line.arrival - today in stock.arrivals(item.entry.spellings, timeline, today):
            amount += " (as the stock table has it instead)"
        elif line.arrival - today >= instance.n:
            raise InputError(f"{line.path}: {instance.name} arrives further ahead than the sales reach back")
        elif quantity:
            batches[line.item].append(batch._replace(quantity=quantity))
        listed.setdefault((line.arrival, f"{timeline.label(line.arrival)}, from {line.path}"), []).append(amount)
    for (_, when), amounts in sorted(listed.items()):
        options.note(f"On its way for {when}: {', '.join(amounts)}")
    return batches


def _lines(path: Path, tables: Sequence[Table], items: Sequence[ReadItem], options: Options) -> Iterator[SentLine]:
    """The rows of known items. Any other that is on its way is warned of."""
    nameless = [""] * (len(items) == 1)
    for sheet in (OrderSheet(table) for table in tables):
        known = {r: at for at, item in enumerate(items) for r in sheet.index.rows_of(*item.entry.spellings, *nameless)}
        for row in known if options.only else range(len(sheet.table)):
            item = items[at := known.get(row, 0)]
            dates, number = sheet.dates(row, item.timeline), as_text(sheet.cell(row, "number"))
            line = SentLine(at, *dates, sheet.written(row), path, (sheet, row), sheet.is_sent(row), number)
            if row in known:
                yield line
            elif line.is_open(item.today.period):
                text = f"{sheet.place(row, 'item')}: {sheet.index.labels[row]} is on its way, but is no item here"
                options.warn("unknown-order", text)
