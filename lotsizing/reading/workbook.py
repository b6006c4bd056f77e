"""XLSX, ODS and XLS workbooks."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from lotsizing.errors import InputError
from lotsizing.reading.grid import Cell, Grid, check_extent

MOST_UNPACKED = 500_000_000

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNSAVED = b"a formula whose value was never saved"

Sheet = tuple[str, Iterable[Iterable[Any]], Iterable[tuple[tuple[int, int], tuple[int, int]]]]
"""A name, the rows, and the merged ranges by their corners."""


def is_workbook(data: bytes) -> bool:
    """By its content, whatever the file is called."""
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, file: str, wanted: str | None = None) -> list[Grid]:
    """The sheets that are visible or `wanted`, and hold anything. An error cell keeps its text, such as #N/A."""
    try:
        sheets = _old_sheets(data, wanted) if data.startswith(_OLE) else _zipped_sheets(data, wanted)
        return [grid for sheet in sheets if (grid := _grid(file, *sheet)).rows]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise InputError(f"the workbook is damaged, or has a password ({str(error)[:80]})") from None


def _grid(file: str, name: str, table: Iterable[Iterable[Any]], merged: Iterable[Any]) -> Grid:
    rows = [[_cell(value) for value in row] for row in table]
    for (top, left), (bottom, _) in merged:  # An item or a date that is written once for several rows.
        if top < len(rows) and left < len(rows[top]) and not isinstance(rows[top][left], float):
            for row in rows[top + 1 : bottom + 1]:
                if any(isinstance(cell, float) for cell in row):
                    row[left] = rows[top][left]
    filled = [at for at, row in enumerate(rows) if row.count("") < len(row)]
    return Grid(file, name, [rows[at] for at in filled], [at + 1 for at in filled])


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    text = str(value).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _zipped_sheets(data: bytes, wanted: str | None) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(_vetted(data)))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and (about.visible == SheetVisibleEnum.Visible or about.name == wanted):
            sheet = book.get_sheet_by_name(about.name)
            check_extent(sheet.total_height + 1, sheet.total_width + 1)
            yield about.name, sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or ()


def _vetted(data: bytes) -> bytes:
    """Check a workbook's size, and turn error cells into text: calamine would read them as empty, that is 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED:
            raise InputError(f"the workbook unpacks to {size // 10**6:,} MB; the limit is {MOST_UNPACKED // 10**6} MB")
        mended = {}
        for name in archive.namelist():
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                part = archive.read(name)
                if (text := _vetted_ods(part) if name == "content.xml" else _vetted_xlsx(part)) != part:
                    mended[name] = text
        if not mended:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as target:
            for name in archive.namelist():
                target.writestr(name, mended.get(name) or archive.read(name))
        return copy.getvalue()


def _vetted_xlsx(part: bytes) -> bytes:
    # calamine allocates the whole rectangle around the cells that hold something.
    check_extent(part.count(b"</row>"), 1)
    rows = columns = 0
    for letters, digits in re.findall(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', part):
        rows = max(rows, int(digits))
        if len(letters) > 1 or columns < 26:
            columns = max(columns, sum((code - 64) * 26**power for power, code in enumerate(letters[::-1])))
    check_extent(rows, columns)
    if b"<f" in part:
        unsaved = rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
        part = re.sub(unsaved, rb'<c \1 t="str"><v>' + _UNSAVED + b"</v></c>", part)
    return part.replace(b' t="e"', b' t="str"')


def _vetted_ods(part: bytes) -> bytes:
    for table in part.split(b"<table:table ")[1:]:
        rows = columns = seen = 0
        for row in re.split(rb"<table:table-row(?=[ >/])", table)[1:]:
            repeated = re.match(rb'[^>]*number-rows-repeated="(\d+)"', row)
            seen += int(repeated[1]) if repeated else 1
            if (last := row.rfind(b"office:value-type")) >= 0:
                used = row[: row.find(b">", last)]
                extra = sum(int(count) - 1 for count in re.findall(rb'number-columns-repeated="(\d+)"', used))
                rows, columns = seen, max(columns, used.count(b"<table:table-cell") + extra)
        check_extent(rows, columns)
    return re.sub(rb'office:string-value=""(?=[^>]*value-type="error")', b"", part)


def _old_sheets(data: bytes, wanted: str | None) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        if not sheet.visibility or sheet.name == wanted:
            merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
            yield sheet.name, (map(value, row) for row in sheet.get_rows()), merged
