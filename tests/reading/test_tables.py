import json
import zipfile
from datetime import date

import openpyxl
import pytest

from lotsizing import InputError, read

COST = {"unit_cost": 1}


@pytest.mark.parametrize(
    ("text", "demand", "last"),
    [
        ("10 / 20 / 30", [10, 20, 30], "3"),
        ('10 / 20 /  / "" / 30', [10, 20, 0, 30], "4"),
        ('Shop report / "" / 10 / 20', [10, 20], "2"),
        ('demand / "" / 20', [0, 20], "2"),
        ("Demanda / 12,5 / 7,25", [12.5, 7.25], "2"),
        ("12,5 / 7 / 1.200,5", [12.5, 7, 1200.5], "3"),
        ("1,40 / 2,35 / 3,10", [40, 35, 10], "3"),
        ("2026-01-05,4 / 2026-01-06,5", [4, 5], "2026-01-06"),
        ("week demand / 1 40 / 2 35", [40, 35], "2"),
        ("week,demand / 3,1 / 1,2 / 4,3", [2, 0, 1, 3], "4"),
        ("week,demand / 51,1 / 52,2 / 1,3", [1, 2, 3], "1"),
        ("week,demand / 2025-W52,1 / 2026-W02,2", [1, 0, 2], "2026-01-05"),
        ("date,demand / 2026-01-05,1 / 2026-01-19,2", [1, 0, 2], "2026-01-19"),
        ("date,demand / 2026-01-31,1 / 2026-02-28,2 / 2026-04-30,3", [1, 2, 0, 3], "2026-04"),
        ("date,demand / 01/11/2025,1 / 01/12/2025,2 / 01/01/2026,3", [1, 2, 3], "2026-01"),
        ("date,demand / 02/03/2026,1 / 03/03/2026,2 / 05/03/2026,3", [1, 2, 0, 3], "2026-03-05"),
        ("date,demand / 46090,1 / 46092,2", [1, 0, 2], "2026-03-11"),
        ("day,demand / 30 Dec,1 / 31 Dec,2 / 2 Jan,3", [1, 2, 0, 3], "2 Jan"),
        ("year,month,demand / 2025,12,1 / 2026,1,2", [1, 2], "2026-01"),
        ("Monat;Bedarf / Okt 2025;1 / Dez 2025;2", [1, 0, 2], "2025-12"),
        ("mois;demande / novembre;1 / décembre;2 / février;3", [1, 2, 0, 3], "février"),
        ("day,demand / Fri,1 / Sat,2 / Mon,3 / Tue,1 / Wed,1 / Thu,1 / Fri,4", [1, 2, 0, 3, 1, 1, 1, 4], "Fri (2)"),
        ("Period,1,2,3 / Demand,5,6,7 / Setup cost,1,2,3", [5, 6, 7], "3"),
        ("Day,Bread / Mon,1 / Tue,2 / Week 1 total,3 / Wed,4", [1, 2, 4], "Wed"),
        ("Item,Mon,Tue / Roses,5,6 / Roses Total,5,6", [5, 6], "Tue"),
        (
            "Date,Item,Qty / 2026-03-02,Total Cola,1 / 2026-03-02 Total,,1 / 2026-03-03,Total Cola,2",
            [1, 2],
            "2026-03-03",
        ),
        ("Date,Item,Qty / 2026-03-02,a,1 / ,a,2 / 2026-03-03,a,3 / ,a,4", [3, 7], "2026-03-03"),
        ("Date,Roses,Price,Revenue / 2026-03-02,10,4.5,45", [10], "2026-03-02"),
        ("week,demand / 51,1 / 52,2 / 2,4 / 1,3", [1, 2, 3, 4], "2"),
        ("week,demand / 1,4 kg / 2,5 kg", [4, 5], "2"),
        ("week;demand / 1;1.105 / 2;2010", [1.105, 2010], "2"),
        ("week,demand / 1,4 / 2,5 / 3,6 / ,15", [4, 5, 6], "3"),
        (
            "Store:,12 / Exported:,2026-01-01 / date,qty / 2026-01-05,1 / 2026-01-06,2 / Source: till",
            [1, 2],
            "2026-01-06",
        ),
    ],
)
def test_shapes_and_periods(file, text, demand, last):
    (item,) = read(file(text), set=COST)
    assert (item.demand.tolist(), item.periods[-1]) == (demand, last)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("week;demand / 1;1.200 / 2;950", "row 2.*--decimal"),
        ("12,5 / 7,25", "--decimal"),
        ("#DIV/0! / 7 / 8", "row 1"),
        ("date,demand / 01/02/2026,1 / 03/04/2026,2 / 02/03/2026,2", "--dates"),
        ("date,demand / 01/01/2026,1 / 01/02/2026,2 / 01/03/2026,2", "--dates"),
        ("date,demand / 2026-02-27,1 / 2026-02-30,2 / 2026-03-01,2", 'row 3, column A .*"2026-02-30" is not a date'),
        ("week,demand / 1,1,200 / 2,950", "row 2.*beyond the header"),
        ("week,demand / 1,4 / 2,n/a", "row 3"),
        ("week,demand / 1,NaN / 2,4", "row 2"),
        ("week,demand / 1,(4) / 2,4", "negative"),
        ("week,demand / 1,4 / ,7 / 3,1", "row 3.*period is missing"),
        ("week,a,b / 1,4,x / 2,5,8 / 3,6,7", "row 2, column C.*--item"),
        ("week,item,demand / 1,a,4 / 2,,5", "row 3.*item is missing"),
        ("week,a,A / 1,4,5", "two columns"),
        ("week,demand,setup_cots / 1,4,5", "Did you mean setup_cost"),
        ("week,demand,decay / 1,4,5", "row 2, column C.*above 1"),
        ("week,demand,unit_cost / 1,4,5 / 1,4,6", "row 3.*6 here, but 5"),
        ('week,demand,notes / 1,4,"open / 2,5,x / 3,6,y', "never closed"),
        ("Week,a / 2 Mar 2026,1 / 9 Mar 2026,1 / 17 Mar 2026,1", "row 4.*not whole weeks apart"),
        ("date,a,Holding cost per month / 2026-03-02,1,1", "by the month, but the periods are days"),
        ("date,a,shelf life / 2026-03-02,1,5 days / 2026-03-09,1,5 days", "Give it in whole weeks"),
        ("date,a,unit cost / 2026-03-02,1,50c", 'the unit "c"'),
        ("week,demand", "no rows"),
        ("  ", "empty"),
        ("week,demand / 1,1 / 999999,1", "the limit is 100,000"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused_with_its_place(file, text, message):
    with pytest.raises(InputError, match=f"demand.csv.*{message}"):
        read(file(text), set=COST)


def test_a_flag_settles_a_doubt(file):
    path = file("date;demand / 01/02/2026;1.200 / 02/01/2026;950")
    (item,) = read(path, set=COST, decimal="comma", dates="mdy")
    assert (item.periods[0], item.demand[0], item.demand[-1]) == ("2026-01-02", 1200, 950)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Молоко", "cp1251"), ("Żółty ser", "cp1250"), ("りんごジュース", "cp932"), ("Crème", "mac-roman")],
)
def test_other_code_pages_are_recognised_or_asked_about(file, name, encoding):
    path = file(f"week,{name}\n1,4".encode(encoding))
    assert read(path, set=COST, encoding=encoding)[0].name == name
    try:
        outcome = read(path, set=COST)[0].name
    except InputError as error:
        outcome = str(error)
    assert outcome == name or "--encoding" in outcome


def test_set_beats_a_periods_value_which_beats_the_items(file):
    demand = file("date,item,demand,unit cost,setup_cost,holding_cost / 2026-03-02,a,1,$5,7,2 / 2026-03-04,a,1,,8,3")
    items = file("Item;Unit cost;Setup cost;Decay (%);Shelf life (days) / A;1,50 €;9;4;3", "items.csv")
    (item,) = read(demand, items=items, set={"setup_cost": "6"})
    keys = item.to_dict()
    assert (keys["unit_cost"], keys["setup_cost"], keys["holding_cost"]) == ([5, 1.5, 1.5], 6, [2, 2, 3])
    assert (keys["decay"], keys["shelf_life"]) == (0.04, 3)


@pytest.mark.parametrize(("column", "cell", "days"), [("Shelf life", "48 h", 2), ("Shelf life (weeks)", "1", 7)])
def test_a_duration_is_converted_to_periods(file, column, cell, days):
    items = file(f"item,unit cost,{column} / a,1,{cell}", "items.csv")
    assert read(file("date,a / 2026-03-06,1 / 2026-03-07,1"), items=items)[0].shelf_life == days


@pytest.mark.parametrize("arrival", ["03/03/2026", "Tue 3 Mar", "2026-03-03", "03.03.26"])
def test_the_periods_settle_the_dates_of_a_side_table(file, arrival):
    stock = file(f"item,quantity,arrival,expiry / a,5,{arrival},04/03/2026", "stock.csv")
    (item,) = read(file("date,a / 2026-03-02,1 / 2026-03-05,1"), stock=stock, set=COST)
    assert (item.receipts[0].period, item.receipts[0].last_period) == (1, 2)


def test_flat_spellings(file):
    items = file(
        "item,setup_cost,decay_by_age,no_delivery,opening_stock,discounts / "
        'a,1,"1%,3%","Sáb, Dom",9,all_units: 60=5%; 90=15%',
        "items.csv",
    )
    keys = read(file("date,a / 2026-03-06,1 / 2026-03-09,1"), items=items)[0].to_dict()
    assert keys["decay"] == {"by_age": [0.01, 0.03]}
    assert keys["production_capacity"] == [None, 0, 0, None]
    assert keys["receipts"] == [{"quantity": 9}]
    assert keys["discounts"] == {"kind": "all_units", "breaks": [[60, 0.05], [90, 0.15]]}


def test_the_table_is_cut_before_stock_is_placed(file):
    demand = file("date,a,b / 2026-03-01,oops,1 / 2026-03-02,1,1 / 2026-03-03,2,1 / 2026-03-04,3,1 / 2026-03-05,4,1")
    stock = file(
        "item,quantity,arrival,expiry / a,5,2026-02-28,2026-03-03 / a,6,2026-03-04, / a,7,2026-03-05,", "stock.csv"
    )
    notes = []
    (item,) = read(demand, stock=stock, start="2026-03-02", end="2026-03-04", only=["A"], set=COST, note=notes.append)
    assert item.demand.tolist() == [1, 2, 3]
    assert [(r.quantity, r.period, r.age, r.last_period) for r in item.receipts] == [(5, 0, 2, 1), (6, 2, 0, None)]
    assert any("after the last period" in note for note in notes)


def test_each_decision_is_reported(file):
    notes, path = [], file("date,item,qty,till / 2026-03-01,a,1,x / 2026-03-01,a,2,y / 2026-03-03,a,,x")
    read(path, set=COST, note=notes.append)
    report = "\n".join(notes)
    for fact in (
        "1 item, 3 days",
        "total demand 3",
        "skipped: till",
        "1 day without a row",
        "added up 1 row",
        "1 blank",
    ):
        assert fact in report


def test_items_without_costs_and_stock_of_no_item_are_named(file):
    demand, items = file("week,apples,pears / 1,1,1"), file("item,unit_cost / apples,1", "items.csv")
    with pytest.raises(InputError, match=r'no cost is given for "pears".*--set'):
        read(demand, items=items)
    with pytest.raises(InputError, match=r"row 2.*Did you mean pears"):
        read(demand, set=COST, stock=file("item,quantity / peers,1", "stock.csv"))


ROWS = [["date", "a"], [date(2026, 3, 1), 1], [date(2026, 3, 2), 2]]


def test_sheets_are_found_by_name_or_asked_about(book):
    path = book(
        Readme=[["Hello"]], Sales=ROWS, ITEMS=[["item", "unit cost"], ["a", 3]], Stock=[["item", "qty"], ["a", 4]]
    )
    (item,) = read(path)
    assert (item.unit_cost[0], item.receipts[0].quantity) == (3, 4)
    with pytest.raises(InputError, match=r"March and April.*--sheet"):
        read(book(March=ROWS, April=ROWS), set=COST)
    assert read(book(March=ROWS, April=ROWS[:2]), set=COST, sheet="april")[0].n == 1


@pytest.mark.parametrize(("cell", "message"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "never saved"), (True, "True")])
def test_a_cell_in_error_is_never_taken_for_zero(book, cell, message):
    with pytest.raises(InputError, match=f"sheet Sales, row 4.*cell B4.*{message}"):
        read(book(Sales=[*ROWS, [date(2026, 3, 3), cell]]), set=COST)


def test_a_workbook_past_the_limits_is_refused_before_it_is_unpacked(book, tmp_path):
    workbook = openpyxl.load_workbook(book(Sales=ROWS))
    workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "sparse.xlsx")
    with pytest.raises(InputError, match="16,384 columns"):
        read(tmp_path / "sparse.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10**7))
    with pytest.raises(InputError, match="unpacks to 510 MB"):
        read(tmp_path / "bomb.xlsx")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_an_instance_file_in_any_ordinary_encoding(file, encoding):
    text = json.dumps({"name": "crème", "Demand": ["1", 2], "Unit cost": "1.5"}, ensure_ascii=False)
    (item,) = read(file(text.encode(encoding), "a.json"))
    assert item.to_dict() == {"format": "lotsizing/1", "name": "crème", "demand": [1, 2], "unit_cost": 1.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"demand": [1,\n 2', "line 2, column 3: broken JSON"),
        ('{"demand": [1], "demand": [2]}', "given twice"),
        ('{"demand": [NaN], "unit_cost": 1}', r"demand\[0\]: NaN"),
        ('{"demand": ["1,200"], "unit_cost": 1}', r"demand\[0\]"),
        ('{"demand": [1]}', "no cost is given"),
        ("[1, 2]", "expected an object"),
        pytest.param('{"demand": ' + "[" * 100_000, "nested far too deeply", id="deep"),
        pytest.param('{"demand": ' + "[" * 500 + "]" * 500 + "}", "a list is not a number", id="nested"),
    ],
)
def test_a_bad_instance_file_is_named(file, text, message):
    with pytest.raises(InputError, match=f"a.json.*{message}"):
        read(file(text, "a.json"))
