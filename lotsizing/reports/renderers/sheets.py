"""Writes tables as CSV files and as workbooks."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from lotsizing.errors import InputError
from lotsizing.reports.formats import DAY, NAME, Day
from lotsizing.reports.structure import Column, Table
from lotsizing.wording import printable

_DAY_ZERO = date(1899, 12, 30).toordinal()
_MOST_ROWS = 1_048_575
_LARGE = 20_000
"""A workbook with more rows is built in temporary files, to save memory."""


def csv_file(table: Table[Any]) -> str:
    """With a byte-order mark for Excel, and an apostrophe before any text that it would take for a formula."""

    def harmless(cell: object) -> object:
        text = printable(cell) if isinstance(cell, str) else None
        return cell if text is None else "'" * text.lstrip().startswith(("=", "+", "-", "@")) + text

    file = io.StringIO()
    headers = [column.header for column in table.columns if column.header]
    csv.writer(file).writerows(
        map(harmless, row) for row in (*([line] for line in table.heading), headers, *_rows(table, real_dates=False))
    )
    return "\ufeff" + file.getvalue()


def workbook(sheets: Mapping[str, Table[Any]]) -> bytes:
    if any(len(table.rows) > _MOST_ROWS for table in sheets.values()):
        raise InputError(f"a sheet holds at most {_MOST_ROWS:,} rows. Write .csv or .json, or plan fewer items")
    book = Book(is_large=sum(len(table.rows) for table in sheets.values()) > _LARGE)
    for name, table in sheets.items():
        columns = [(column.header, *_width_and_format(column, table.rows)) for column in table.columns if column.header]
        book.add(name, columns, _rows(table, real_dates=True), table.heading)
    return book.close()


def _rows(table: Table[Any], *, real_dates: bool) -> Iterator[list[Any]]:
    columns = [column for column in table.columns if column.header]
    for row in table.rows:
        values = (column.value(row) for column in columns)
        yield [(value.cell if real_dates else value.label) if isinstance(value, Day) else value for value in values]
    for closing in table.footer:
        yield [closing.get(column.header or "") for column in columns]


def _width_and_format(column: Column[Any], rows: Sequence[Any]) -> tuple[int, str]:
    if column.type is NAME:
        return min(max([10, *(len(column.value(row) or "") for row in rows)]) + 4, 80), ""
    if column.type is DAY:
        is_monthly = rows and all((day := column.value(row)) and day.is_month for row in rows)
        return 17, "mmm yyyy" if is_monthly else DAY.number_format
    return max(len(column.header or "") + 4, 13), column.type.number_format


class Book:
    """A workbook of plain tables. Text is never taken for a formula, a link or a number."""

    def __init__(self, *, is_large: bool = False) -> None:
        import xlsxwriter

        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"constant_memory" if is_large else "in_memory": True})

    def add(
        self,
        title: str,
        columns: Sequence[tuple[str, int, str]],
        rows: Iterable[Sequence[Any]],
        heading: Sequence[str] = (),
    ) -> None:
        """A sheet whose columns each have a header, a width and a number format."""
        sheet = self._book.add_worksheet(title)
        head = self._book.add_format({"bold": True, "bg_color": "#E4EFE9", "bottom": 1})
        formats = [self._book.add_format({"num_format": pattern} if pattern else {}) for _, _, pattern in columns]
        for at, line in enumerate(heading):
            sheet.write_string(at, 0, printable(line))
        top = len(heading) + bool(heading)
        for column, (header, width, _) in enumerate(columns):
            sheet.set_column(column, column, width, formats[column])
            sheet.write_string(top, column, header, head)
        count, write_number = top, sheet.write_number
        for count, row in enumerate(rows, top + 1):
            for column, cell in enumerate(row):
                if type(cell) is date:
                    write_number(count, column, cell.toordinal() - _DAY_ZERO, formats[column])
                elif type(cell) is not str:
                    if cell is not None:
                        write_number(count, column, cell, formats[column])
                elif cell:
                    # XlsxWriter takes text that looks like <r>…</r> for markup of its own.
                    sheet.write_string(count, column, printable(cell) + " " * cell.startswith("<r>"))
        sheet.freeze_panes(top + 1, 0 if heading else 1)
        sheet.autofilter(top, 0, count, len(columns) - 1)
        sheet.repeat_rows(top)
        sheet.fit_to_pages(1, 0)

    def close(self) -> bytes:
        from xlsxwriter.exceptions import FileCreateError

        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        return self._file.getvalue()
