"""Reads workbooks in Excel's old XLS format. It uses xlrd, which tells error cells from empty ones."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from lotsizing.reading.grid import UNSAVED, Sheet

_FORMULA, _SHEET, _BEGIN, _CALCULATED_BY = 0x0006, 0x0085, 0x0809, 0x01C1
"""The kinds of record that matter here."""
_PLACEHOLDERS = (bytes(8), b"\x03\x00\x00\x00\x00\x00\xff\xff")
"""As a formula's result: the number 0, and the empty text."""


def xls_sheets(data: bytes, wanted: str | None) -> Iterator[Sheet]:
    """The sheets that are visible or `wanted`, which may be "*" for all."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)
    unsaved = [] if book.user_name == "Calc" else _unsaved(data)  # That is LibreOffice, which calculates.

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for at, sheet in enumerate(book.sheets()):
        if not sheet.visibility or wanted in (sheet.name, "*"):
            rows = [list(map(value, row)) for row in sheet.get_rows()]
            for row, column in (cell[1:] for cell in unsaved if cell[0] == at):
                rows[row][column] = UNSAVED
            merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
            yield sheet.name, rows, merged


def _unsaved(data: bytes) -> list[tuple[int, int, int]]:
    """The sheet, row and column of every formula, if all hold a placeholder and Excel never calculated them.

    xlrd gives a formula's result without saying that it is one, so this walks the file's records.
    """
    from xlrd.compdoc import CompDoc

    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    starts: dict[int, int] = {}  # Each sheet's number, by its offset in the stream.
    cells = []
    at, sheet = 0, -1
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        record = stream[at + 4 : at + 4 + length]
        if kind == _CALCULATED_BY or (kind == _FORMULA and record[6:14] not in _PLACEHOLDERS):
            return []
        if kind == _SHEET and record[5] == 0:
            starts[struct.unpack_from("<I", record)[0]] = len(starts)
        elif kind == _BEGIN:
            sheet = starts.get(at, sheet)
        elif kind == _FORMULA:
            row, column = struct.unpack_from("<HH", record)
            cells.append((sheet, row, column))
        at += 4 + length
    return cells
