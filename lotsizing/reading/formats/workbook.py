"""Reads the sheets of an XLSX, ODS or XLS workbook as grids of cells."""

import unicodedata
from datetime import date, datetime, time
from typing import Any

from lotsizing.errors import InputError
from lotsizing.reading.cells.numbers import is_number
from lotsizing.reading.formats.xls import xls_sheets
from lotsizing.reading.formats.zipped import zipped_sheets
from lotsizing.reading.grid import Cell, Grid, Merged

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Whether a file's first bytes are those of a workbook, whatever the file is called."""
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, file: str, wanted: str | None = None) -> list[Grid]:
    """The sheets that are visible or `wanted`, and hold anything. An error cell keeps its text, such as #N/A."""
    try:
        sheets = xls_sheets(data, wanted) if data.startswith(_OLE) else zipped_sheets(data, wanted)
        return [grid for sheet in sheets if len(grid := _grid(file, *sheet))]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise InputError(f"the workbook is damaged, or has a password ({str(error)[:80]})") from None


def _grid(file: str, name: str, table: list[list[Any]], merged: list[Merged]) -> Grid:
    rows = [[_cell(value) for value in row] for row in table]
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[top]):
            cell = rows[top][left]
            for row in rows[top : bottom + 1]:
                # A merged cell holds for all that it covers. Only a title or a header is not repeated.
                if any(map(is_number, row)) or (is_number(cell) and row.count("") < len(row)):
                    row[left : right + 1] = [cell] * len(row[left : right + 1])
    return Grid.of(file, name, rows)


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    if isinstance(value, datetime):  # With its time it is text, as in a CSV file.
        return value.date() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value
    text = str(value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)
