"""Reads XLSX and ODS workbooks with calamine, after checking their size and marking errors and unsaved formulas."""

import io
import re
import zipfile
from collections.abc import Iterator

from lotsizing.errors import InputError
from lotsizing.reading.grid import UNSAVED, Merged, Sheet, check_extent

MOST_UNPACKED = 500_000_000

_XLSX_FORMULA = re.compile(rb"<c ([^>]*)><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>")
_ODS_FORMULA = re.compile(
    rb"<table:table-cell ([^>]*table:formula=[^>]*?)(?:/>|(?<!/)>.*?</table:table-cell>)", re.DOTALL
)
_ODS_TEXT_CELL = b'<table:table-cell %s office:value-type="string" office:string-value="%s"/>'
_ZERO = re.compile(rb"0(\.0*)?")


def zipped_sheets(data: bytes, wanted: str | None) -> Iterator[Sheet]:
    """The sheets that are visible or `wanted`, which may be "*" for all."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    parts = _unpacked(data)
    merged = [_ods_merged(table) for table in _ods_tables(parts.get("content.xml", b""))]
    book = CalamineWorkbook.from_filelike(_repacked(parts))
    for at, about in enumerate(book.sheets_metadata):
        is_wanted = about.visible == SheetVisibleEnum.Visible or wanted in (about.name, "*")
        if about.typ == SheetTypeEnum.WorkSheet and is_wanted:
            sheet = book.get_sheet_by_name(about.name)
            check_extent(sheet.total_height + 1, sheet.total_width + 1)
            ranges = merged[at] if at < len(merged) else sheet.merged_cell_ranges
            yield about.name, sheet.to_python(skip_empty_area=False), ranges or []


def _unpacked(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED:
            raise InputError(f"the workbook unpacks to {size // 10**6:,} MB; the limit is {MOST_UNPACKED // 10**6} MB")
        return {name: _without_prefix(archive.read(name)) for name in archive.namelist()}


def _without_prefix(part: bytes) -> bytes:
    """Some libraries write a sheet's tags as <x:c> and <x:f>."""
    found = re.search(rb"<(\w+:)worksheet\b", part[:500])
    return part.replace(b"<" + found[1], b"<").replace(b"</" + found[1], b"</") if found else part


def _repacked(parts: dict[str, bytes]) -> io.BytesIO:
    """A new archive, in which errors and unsaved formulas are text: calamine would read them as empty or 0.

    Packing anew also mends archives that calamine refuses, such as SAP's, whose two headers differ in their times.
    """
    sheets = [name for name in parts if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    # A writer that cannot calculate stores 0 for every formula, and asks for a calculation on opening.
    asks = re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b""))
    values = (found[2] for name in sheets for found in _XLSX_FORMULA.finditer(parts[name]))
    zeros = bool(asks or b"Apache POI" in parts.get("docProps/app.xml", b"")) and all(map(_is_placeholder, values))
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name, part in parts.items():
            if name == "content.xml":
                part = _marked_ods(part, parts.get("meta.xml", b""))
            target.writestr(name, _marked_xlsx(part, zeros) if name in sheets else part)
    copy.seek(0)
    return copy


def _is_placeholder(value: bytes | None) -> bool:
    return not value or bool(_ZERO.fullmatch(value))


def _marked_xlsx(part: bytes, zeros_unsaved: bool) -> bytes:
    """A sheet's XML with errors and unsaved formulas as text. A sheet past the size limits is refused."""
    # calamine allocates the whole rectangle around the cells that hold something.
    check_extent(part.count(b"</row>"), 1)
    rows = columns = 0
    for letters, digits in re.findall(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', part):
        rows = max(rows, int(digits))
        if len(letters) > 1 or columns < 26:
            columns = max(columns, sum((code - 64) * 26**power for power, code in enumerate(letters[::-1])))
    check_extent(rows, columns)

    def marked(cell: re.Match[bytes]) -> bytes:
        if not zeros_unsaved and (cell[2] or b't="str"' in cell[1]):
            return cell[0]
        return b'<c %s t="str"><v>%s</v></c>' % (re.sub(rb'\bt="\w+"', b"", cell[1]), UNSAVED.encode())

    return (_XLSX_FORMULA.sub(marked, part) if b"<f" in part else part).replace(b' t="e"', b' t="str"')


def _marked_ods(part: bytes, meta: bytes) -> bytes:
    """The same for the content of an ODS file."""
    for table in _ods_tables(part):
        rows = columns = 0
        for number, repeats, row in _ods_rows(table):
            if (last := row.rfind(b"office:value-type")) >= 0:
                used = row[: row.find(b">", last)]
                extra = sum(int(count) - 1 for count in re.findall(rb'number-columns-repeated="(\d+)"', used))
                rows, columns = number + repeats, max(columns, used.count(b"<table:table-cell") + extra)
        check_extent(rows, columns)

    def value(cell: re.Match[bytes]) -> bytes | None:
        found = re.search(rb'office:(?:\w+-)?value="([^"]*)"', cell[1])
        return found[1] if found else re.sub(rb"<[^>]*>", b"", cell[0]).strip()

    def marked(cell: re.Match[bytes]) -> bytes:
        if calculated or (value(cell) and not zeros):
            return cell[0]
        extent = b" ".join(re.findall(rb'table:number-[\w-]+="\d+"', cell[1]))
        return _ODS_TEXT_CELL % (extent, UNSAVED.encode())

    calculated = re.search(rb"generator>[^<]*(Office|Gnumeric)", meta)
    zeros = all(_is_placeholder(value(cell)) for cell in _ODS_FORMULA.finditer(part))
    part = _ODS_FORMULA.sub(marked, part) if b"table:formula" in part else part
    return re.sub(rb'office:string-value=""(?=[^>]*value-type="error")|calcext:value-type="error"', b"", part)


def _ods_tables(part: bytes) -> list[bytes]:
    return part.split(b"<table:table ")[1:]


def _ods_rows(table: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each row's number, how often it is repeated, and its XML."""
    number = 0
    for row in re.split(rb"<table:table-row(?=[ >/])", table)[1:]:
        repeats = _count(row[: row.find(b">")], b"rows-repeated")
        yield number, repeats, row
        number += repeats


def _ods_merged(table: bytes) -> list[Merged]:
    """The merged ranges of an ODS table, which calamine does not report."""
    ranges = []
    for top, _, row in _ods_rows(table) if b"-spanned" in table else ():
        left = 0
        for cell in re.findall(rb"<table:(?:covered-)?table-cell[^>]*", row) if b"-spanned" in row else ():
            if b"-spanned" in cell:
                last = top + _count(cell, b"rows-spanned") - 1, left + _count(cell, b"columns-spanned") - 1
                ranges.append(((top, left), last))
            left += _count(cell, b"columns-repeated")
    return ranges


def _count(tag: bytes, attribute: bytes) -> int:
    return int(found[1]) if (found := re.search(rb'number-%s="(\d+)"' % attribute, tag)) else 1
