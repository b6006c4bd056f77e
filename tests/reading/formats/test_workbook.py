"""What XLSX, XLS and ODS workbooks hold: dates, merged cells, hidden sheets, errors and formulas."""

import io
import struct
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
import xlwt

from lotsizing import InputError
from lotsizing.reading.formats.workbook import read_workbook
from lotsizing.reading.grid import UNSAVED


def xlsx(*sheets, merged=(), hidden=None, **options):
    """A formula is a pair of its text and its saved value. A merged range is top, bottom, left and right."""
    with xlsxwriter.Workbook(
        data := io.BytesIO(), {"in_memory": True, "default_date_format": "d/m/yy", **options}
    ) as book:
        for at, rows in enumerate(sheets):
            sheet = book.add_worksheet(f"S{at}")
            for top, bottom, left, right in merged:
                sheet.merge_range(top, left, bottom, right, "")
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, *((cell[0], None, cell[1]) if isinstance(cell, tuple) else [cell]))
            if at == hidden:
                sheet.hide()
    return data.getvalue()


def xls(*sheets, merged=(), hidden=None, date_1904=False):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    book.dates_1904 = date_1904
    for at, rows in enumerate(sheets):
        sheet = book.add_sheet(f"S{at}", cell_overwrite_ok=True)
        sheet.visibility = int(at == hidden)
        for extent in merged:
            sheet.merge(*extent)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, cell)
                else:
                    value = xlwt.Formula(cell[0][1:]) if isinstance(cell, tuple) else cell
                    sheet.write(r, c, value, *[dated] * isinstance(cell, date))
    book.save(data := io.BytesIO())
    return data.getvalue()


def zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return data.getvalue()


def edited(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def ods(*sheets, generator="a script"):
    """Each sheet is the XML of its rows."""
    tables = "".join(f'<table:table table:name="S{at}">{rows}</table:table>' for at, rows in enumerate(sheets))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "meta.xml": f"<meta:generator>{generator}</meta:generator>",
            "content.xml": f"<office:spreadsheet>{tables}</office:spreadsheet>",
        }
    )


def row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def cell(value=None, formula=False, **counts):
    parts = [f'table:number-{name.replace("_", "-")}="{count}"' for name, count in counts.items()]
    parts += ['table:formula="of:=1+1"'] * formula
    parts += [f'office:value-type="float" office:value="{value}"'] * (value is not None)
    return f"<table:table-cell {' '.join(parts)}/>"


COVERED = "<table:covered-table-cell/>"


def rows_of(data, sheet=0):
    return read_workbook(data, "book")[sheet].head(99)


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("write", [xlsx, xls])
def test_cells_are_numbers_days_or_tidy_text(write, date_1904):
    data = write(
        [[2, 2.5, datetime(2027, 3, 1), datetime(2027, 3, 1, 23, 30), " Pin\u0303a ", True]], date_1904=date_1904
    )
    assert rows_of(data) == [[2, 2.5, date(2027, 3, 1), "2027-03-01 23:30:00", "Pi\u00f1a", "True"]]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_cell_keeps_its_place_behind_empty_rows_and_columns(write):
    (grid,) = read_workbook(write([[], [], ["", 7]]), "book")
    assert (grid.head(9), grid.numbers.tolist()) == ([["", 7]], [3])


@pytest.mark.parametrize("write", [xlsx, xls])
def test_empty_sheets_are_skipped_and_hidden_ones_unless_wanted(write):
    data = write([[1]], [[2]], [], hidden=1)
    assert [grid.sheet for grid in read_workbook(data, "book")] == ["S0"]
    assert [grid.sheet for grid in read_workbook(data, "book", "S1")] == ["S0", "S1"]


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(
    ("rows", "merged", "expected"),
    [
        ([["a", 1], ["", 2], ["", 3]], (0, 1, 0, 0), [["a", 1], ["a", 2], ["", 3]]),
        ([["a", 5, "", "", 1]], (0, 0, 1, 2), [["a", 5, 5, "", 1]]),
        ([["x", "y"], ["a", 5], ["b"], ["c"]], (1, 2, 1, 1), [["x", "y"], ["a", 5], ["b", 5], ["c", ""]]),
        ([["a", 5], [], ["c", 6]], (0, 1, 1, 1), [["a", 5], ["c", 6]]),
        ([["Title"], [1, 2]], (0, 0, 0, 1), [["Title", ""], [1, 2]]),
        ([["Item", "Sales"], ["", "kg"]], (0, 1, 0, 0), [["Item", "Sales"], ["", "kg"]]),
    ],
)
def test_a_merged_cell_holds_for_all_that_it_covers_unless_it_is_a_title(write, rows, merged, expected):
    assert rows_of(write(rows, merged=[merged])) == expected


@pytest.mark.parametrize("merged", [(1, 2, 0, 0), (0, 0, 2, 3)])
def test_empty_merged_cells_beside_the_table_change_nothing(merged):
    assert rows_of(xlsx([[1, 2]], merged=[merged])) == [[1, 2]]


def test_merged_cells_of_ods_are_found_behind_repeated_rows_and_columns():
    sheet = (
        row(cell(1), repeated=2)
        + row(cell(2, columns_repeated=2), cell(5, rows_spanned=2, columns_spanned=3), COVERED * 2, cell(), cell(9))
        + row(cell(3), cell(), COVERED * 3, cell(6, columns_spanned=2), COVERED)
        + row(cell(4))
    )
    data = ods(row(cell(8)), sheet)
    assert rows_of(data) == [[8]]
    assert rows_of(data, 1)[2:] == [[2, 2, 5, 5, 5, "", 9], [3, "", 5, 5, 5, 6, 6], [4, *[""] * 6]]


def test_a_cell_in_error_keeps_its_text():
    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    for data in (xlsx([[1, ("=1/0", "#DIV/0!")]]), xls([[1, "#DIV/0!"]]), ods(row(cell(1), error), generator="Office")):
        assert rows_of(data) == [[1, "#DIV/0!"]]


ZERO, TWO = ("=1-1", 0), ("=1+1", 2)
ASKS = ("xl/workbook.xml", b' fullCalcOnLoad="1"', b"")


def test_a_zero_in_xlsx_is_a_result_unless_all_are_zero_and_the_writer_cannot_calculate():
    zeros = xlsx([[1, ZERO]])
    assert rows_of(zeros) == [[1, UNSAVED]]
    assert rows_of(xlsx([[1, ZERO]], [[TWO]])) == [[1, 0]]
    assert rows_of(calculated := edited(zeros, *ASKS)) == [[1, 0]]
    assert rows_of(edited(calculated, "docProps/app.xml", b"Microsoft Excel", b"Apache POI")) == [[1, UNSAVED]]


def test_a_formula_in_xlsx_without_a_value_is_unsaved_unless_it_gives_text():
    sheet, data = "xl/worksheets/sheet1.xml", xlsx([[TWO, ZERO, 3]])
    assert rows_of(empty := edited(data, sheet, b"<v>0</v>", b"<v></v>")) == [[2, UNSAVED, 3]]
    assert rows_of(edited(empty, sheet, b'r="B1"', b'r="B1" t="str"')) == [[2, "", 3]]


@pytest.mark.parametrize(
    ("values", "generator", "expected"),
    [
        ([0, 2], "a script", [0, 2]),
        ([None, 2], "a script", [UNSAVED, 2]),
        ([0, None], "a script", [UNSAVED, UNSAVED]),
        ([0, 0], "LibreOffice/7", [0, 0]),
    ],
)
def test_formulas_in_ods(values, generator, expected):
    data = ods(row(*(cell(value, formula=True) for value in values)), generator=generator)
    assert rows_of(data) == [expected]


def test_a_formula_in_ods_may_be_repeated_or_give_text():
    text = '<table:table-cell table:formula="of:=A1" office:value-type="string"><text:p>Tea</text:p></table:table-cell>'
    assert rows_of(ods(row(cell(formula=True, columns_repeated=2), text))) == [[UNSAVED, UNSAVED, "Tea"]]


def test_formulas_in_xls_are_unsaved_unless_something_calculated_them():
    data = xls([[1, 2, 3]], [[4, 5, ZERO]])
    assert (rows_of(data), rows_of(data, 1)) == ([[1, 2, 3]], [[4, 5, UNSAVED]])
    no_result = b"\x03\x00\x00\x00\x00\x00\xff\xff"
    assert rows_of(data.replace(no_result, bytes(8)), 1) == [[4, 5, UNSAVED]]
    assert rows_of(data.replace(no_result, struct.pack("<d", 2)), 1) == [[4, 5, 2]]
    recalculated = data.replace(struct.pack("<HH", 0x0161, 2), struct.pack("<HH", 0x01C1, 2))  # Excel's own record.
    assert rows_of(recalculated.replace(no_result, bytes(8)), 1) == [[4, 5, 0]]
    by_libreoffice = data.replace(b"None   ", b"\x04\x00\x00Calc")  # As the name of its author.
    assert rows_of(by_libreoffice.replace(no_result, bytes(8)), 1) == [[4, 5, 0]]


def test_a_workbook_of_more_than_twenty_million_cells_is_refused():
    wide = edited(xlsx([[1, 2]]), "xl/worksheets/sheet1.xml", b'r="B1"', b'r="ALL20001"')
    with pytest.raises(InputError, match="20,001 rows and 1,000 columns"):
        rows_of(wide)
    padding = cell(columns_repeated=500)
    tall = row(cell(1), cell(columns_repeated=998), cell(1), padding) + row(cell(1), repeated=20_000)
    with pytest.raises(InputError, match="20,001 rows and 1,000 columns"):
        rows_of(ods(tall))


def test_the_empty_cells_that_pad_an_ods_sheet_do_not_count():
    padding = cell(columns_repeated=16_000)
    assert rows_of(ods(row(cell(1), padding) + row(padding, repeated=1_000_000))) == [[1]]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_half_a_workbook_is_refused(write):
    with pytest.raises(InputError, match="damaged"):
        rows_of(write([[1]])[:600])


def test_a_sheet_that_is_a_chart_is_skipped():
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        (chart := book.add_chart({"type": "line"})).add_series({"values": "=Sales!$A$1:$A$2"})
        book.add_chartsheet().set_chart(chart)
        book.add_worksheet("Sales").write_column(0, 0, [4, 7])
    assert [grid.sheet for grid in read_workbook(data.getvalue(), "book")] == ["Sales"]
