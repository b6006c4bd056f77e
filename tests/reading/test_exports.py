"""What tills and ERP systems export: each column gets its role from evidence, from a flag, or not at all."""

import json
import re
import shlex
from datetime import date

import pytest

from lotsizing import InputError, read, solve
from lotsizing.reading.cells.spellings import parse_settings
from support import ROOT
from sweep_support import costs

COST = {"unit_cost": 1}
EXPORTS = ROOT / "tests/reference/exports"
CASES = [json.loads(line) for line in (EXPORTS / "index.jsonl").read_text().splitlines()]


def arguments(flags):
    given = {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        given.setdefault(flag[2:], []).append(value)
    single = {key: given[key][0] for key in ("items", "stock", "sheet") if key in given}
    return given | single | {"set": parse_settings(given.get("set", ()))}


def demand_of(path, **flags):
    return {item.name: item.demand.tolist() for item in read(path, **{"set": COST, **flags})}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_an_export_is_read_as_its_owner_means_it(case, monkeypatch):
    monkeypatch.chdir(EXPORTS)
    flags, expected = case["flags"], {"cost": 110} if case["file"] == "units-a.csv" else case["expect"]
    if "refuse" in expected or case["file"] == "wrongitem-c.csv":
        with pytest.raises(InputError, match=expected.get("refuse", "--column")) as refusal:
            read(case["file"], **arguments(flags))
        if "refuse" in expected:
            return
        flags = flags + shlex.split(re.search("add (.*?) or", str(refusal.value))[1])
    items = read(case["file"], **arguments(flags))
    if "cost" in expected:
        assert sum(solve(item).cost for item in items) == pytest.approx(expected["cost"], abs=0.006)
    else:
        assert {item.name: item.demand.sum() for item in items} == expected["items"]
        assert items[0].n == expected["periods"]


A, B = "2027-03-15", "2027-03-16"


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        # A refund, however it is marked, and never below zero.
        (f"Date,Item,Qty / {A},a,3 / {A},a,-5 / {B},a,2", {"a": [0, 2]}),
        (f"Date,Type,Item,Qty / {A},Sale,a,3 / {A},Refund,a,1 / {B},Sale,a,2", {"a": [2, 2]}),
        (f"Date,Status,Item,Qty / {A},paid,a,3 / {A},refunded,a,1 / {B},paid,a,2", {"a": [3, 2]}),
        (
            f"Date,Time,Item,Price / {A},9:00,a,2.50 / {A},9:10,a,2.50 / {A},9:20,a,-2.50 / {B},9:00,a,2.50",
            {"a": [1, 1]},
        ),
        # A void that is a line of its own reverses the sale. A voided day is still a day.
        (f"Date,Type,Item,Qty / {A},SALE,a,3 / {A},SALE,a,2 / {A},VOID,a,-2 / {B},SALE,a,1", {"a": [3, 1]}),
        (f"Date,Item,Qty,Void reason / {A},a,3, / {A},b,1,Mistake / {B},a,2,Spilt", {"a": [3, 0]}),
        # An order's fields stand on its first line.
        (
            f"Order,Date,Cancelled at,Total Qty,Item,Qty / 7,{A},,3,a,1 / ,,,,b,2 / 8,{B},{B},9,a,4 / ,,,,b,5",
            {"a": [1, 0], "b": [2, 0]},
        ),
        # A report that is grouped by item.
        (
            f",Date,Qty / Pie,, / ,{A},7 / ,{B},1 / Total for Pie,,8 / Loaf,, / ,{A},2 / Total for Loaf,,2",
            {"Pie": [7, 1], "Loaf": [2, 0]},
        ),
        (f"Date,Item,Qty,Unit / {A},a,1.5,kg / {A},a,250,g / {B},a,2,kg", {"a": [1.75, 2]}),
        (
            f"Date,Material,Description,Qty / {A},101,Tea,1 / {A},102,Tea,2 / {B},101,Tea,3",
            {"Tea (101)": [1, 3], "Tea (102)": [2, 0]},
        ),
        (f"Date,Item,Xq,Price,Total / {A},a,2,1.50,3.00 / {A},a,3,1.50,4.50 / {B},a,1,1.50,1.50", {"a": [5, 1]}),
        (f"Date,Part No,Qty,UoM / {A},P-1,2,KG / {A},P-1,500,G / {B},P-2,1,KG", {"P-1": [2.5, 0], "P-2": [0, 1]}),
        ("Item,Jan,Feb,Mar,Q1,2027 / a,1,2,3,6,6", {"a": [1, 2, 3]}),
        ("Item,Customer,Jan,Feb / a,Ann,1,2 / ,Bo,10,20", {"a": [11, 22]}),
        # An item's name may hold the word of a rule. A sum or a price is no item.
        (
            f"Date,Par baked rolls,Max burger,Rolls price / {A},1,2,3 / {B},4,5,6",
            {"Par baked rolls": [1, 4], "Max burger": [2, 5]},
        ),
        (f"Date,a,b,Both / {A},1,2,3 / {B},4,5,9", {"a": [1, 4], "b": [2, 5]}),
    ],
)
def test_kinds_of_export(file, text, demand):
    assert demand_of(file(text)) == demand


@pytest.mark.parametrize(
    ("text", "flags", "demand"),
    [
        (f"Date,Item,Xa,Xb / {A},a,3,7 / {B},a,2,1", "--column demand=Xb", [7, 1]),
        (f"Date,Item,Sales / {A},a,$3.00 / {B},a,$2.00", "--column demand=rows", [1, 1]),
        (f"Date,Item,Qty,Status / {A},a,3,paid / {A},a,5,Zed / {B},a,2,paid", "--where 'Status!=Zed'", [3, 2]),
        (f"Date,Item,Qty,Returned qty / {A},a,3,1 / {A},a,5,0 / {B},a,2,0", "--column 'refund=Returned qty'", [7, 2]),
        (f"Date,Item,Qty / {A},a,-3 / {A},a,50 / {B},a,-2", "--column issued=Qty", [3, 2]),
        (f"Date,Item,Qty,Qty / {A},a,3,4 / {B},a,2,1", "--column 'demand=column D'", [4, 1]),
        (f"Date,Item,Qty / {A},a,3 / {A},,4 / {B},a,2", "--where 'Item!='", [3, 2]),
        (f"Date,Item,Qty,Reorder point / {A},a,3,4 / {B},a,2,4", "--ignore 'Reorder point'", [3, 2]),
        (f"Paid on,Shipped on,Item,Qty / {A},{B},a,3 / {B},{B},a,2", "--column 'period=Paid on'", [3, 2]),
        (f"Order date,Delivery date,Item,Qty / {A},{B},a,2 / {A},{A},a,3", "--column 'period=Delivery date'", [3, 2]),
        (
            f"Date,Item,View,Qty / {A},a,Actual,3 / {A},a,Forecast,9 / {B},a,Actual,2",
            "--where 'View!=Forecast'",
            [3, 2],
        ),
        (f"Item,Figure,{A},{B} / a,Forecast,3,2 / a,Stock,9,7", "--where Figure=Forecast", [3, 2]),
    ],
)
def test_a_doubt_gives_the_flag_that_settles_it(file, text, flags, demand):
    with pytest.raises(InputError, match=re.escape(flags)):
        demand_of(path := file(text))
    assert demand_of(path, **arguments(shlex.split(flags)) | {"set": COST}) == {"a": demand}


def test_flags_from_python_and_what_they_report(file):
    path = file(f"When,Shop,What,Size,N / {A},North,Tea,S,1 / {A},South,Tea,S,2 / {B},North,Tea,L,4 / {B},East,Tea,L,8")
    notes = []
    flags = {"column": {"item": ["What", "Size"], "demand": "N"}, "where": {"Shop": ["north", "East"]}}
    assert demand_of(path, **flags, note=notes.append) == {"Tea S": [1, 0], "Tea L": [0, 12]}
    assert f"{path}: columns: period = When; item = What, Size; demand = N" in notes


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"column": ["demand=Qtty"]}, 'Did you mean "Qty"'),
        ({"column": ["demnd=Qty"]}, "Did you mean demand"),
        ({"column": ["expiry=Date"]}, "none of the tables"),
        ({"ignore": ["Colour"]}, "no table has that column"),
        ({"where": ["Item=b"]}, 'unknown value "b"'),
        ({"where": ["Item!=a"]}, "leaves no rows"),
        ({"step": "year"}, "--step"),
    ],
)
def test_a_flag_that_fits_nothing_is_refused(file, flags, message):
    with pytest.raises(InputError, match=message):
        demand_of(file(f"Date,Item,Qty / {A},a,3"), **flags)


def test_days_are_netted_before_they_are_added_up(file):
    path = file("Date,Item,Qty / 2027-03-28,a,3 / 2027-03-29,a,1 / 2027-03-29,a,-4 / 2027-04-01,a,2 / 2027-04-05,a,7")
    (weeks,), (months,) = (read(path, set=COST, step=step) for step in ("week", "month"))
    assert (weeks.periods[0], weeks.demand.tolist()) == ("2027-03-22", [3, 2, 7])
    assert (months.periods[0], months.demand.tolist()) == ("2027-03", [3, 9])


def test_a_product_list_is_matched_by_code_and_its_zeros_are_not_set(file):
    items = file(
        "MATNR,BSTMI,BSTRF,MABST,PLIFZ,MHDHB,STPRS,PEINH / 101,24,12,0,1,0,180,100 / 999,1,1,1,1,1,1,1", "items.csv"
    )
    (tea,) = read(file(f"Date,SKU,Item,Qty / {A},101,Tea,0 / {B},101,Tea,3"), items=items, only=["101"])
    assert (tea.name, tea.min_lot[0], tea.lot_multiple, tea.lead_time, tea.unit_cost[0]) == ("Tea", 24, 12, 1, 1.8)
    assert (tea.shelf_life, tea.storage_capacity[0]) == (None, float("inf"))
    own = file("item,unit_cost,storage_capacity / Tea,1,0", "own.csv")
    assert read(file(f"Date,Tea / {A},1"), items=own)[0].storage_capacity[0] == 0


@pytest.mark.parametrize(
    ("side", "text", "message"),
    [
        ("items", "Item,Min Quantity / a,5", "--column 'safety_stock=Min Quantity'"),
        ("items", "Item,Supplier lead time / a,3-5 days", "row 2.*3-5 days"),
        ("items", "Item,shelf_life / a,0", "Leave the cell empty"),
        ("items", "Item,Annual holding cost / a,3.65", "by the year"),
        ("items", "Item,Safety stock (weeks) / a,2", "is a quantity"),
        ("stock", "Count date,Item,Qty / 2027-03-13,a,30 / 2027-03-14,a,10", "--where 'Count date=2027-03-14'"),
        ("items", "Item,min_lot / a,5 l", "is in l, but the item is in kg"),
        ("stock", "Item,Qty,Datum X / a,5,2027-03-16", "--column 'expiry=Datum X'"),
        ("stock", "Item,Qty,Best Before Date / a,5,spring 27", "is not a date"),
        ("stock", "Item,Qty,Status / a,5,available / a,3,blocked", "--where 'Status!=blocked'"),
        ("stock", "Item,Qty,On order / a,5,3", "on its way"),
        ("stock", "Item,Lot / a,2704", "--column quantity=Lot"),
        ("stock", "Item,Qty,Unit / a,5,l", "this is in l"),
    ],
)
def test_what_would_change_the_plan_is_never_skipped(file, side, text, message):
    with pytest.raises(InputError, match=message):
        read(file(f"Date,a (kg) / {A},1 / {B},1"), set=COST, **{side: file(text, "side.csv")})


def test_a_header_of_two_tables_is_named_for_one(file):
    demand = file(f"Date,Item,Qty / {A},a,1 / {B},a,1")
    stock = file(f"Item,In stock?,Stock,Date / a,1,5,{B}", "stock.csv")
    (receipt,) = read(demand, stock=stock, set=COST, ignore="stock:Date")[0].receipts
    assert (receipt.quantity, receipt.period) == (5, 0)


def test_an_arrival_beside_goods_on_order_is_theirs(file):
    stock = file(f"Item,On hand,Days left,On order,ETA / a,10,1,20,{B}", "stock.csv")
    (item,) = read(file(f"Date,a / {A},1 / {B},1"), stock=stock, set=COST)
    assert [(r.quantity, r.period, r.last_period) for r in item.receipts] == [(10, 0, 1), (20, 1, None)]


def test_units_convert(file):
    items = file(
        "item,unit_cost,holding_cost,lot_multiple,lead_time / a,4/kg,0.7 per kg per week,0.5 kg,1W", "items.csv"
    )
    stock = file("item,quantity / a,2 kg", "stock.csv")
    (item,) = read(file(f"Date,a (g) / {A},100 / {B},100"), items=items, stock=stock, set={"shelf_life": "2 weeks"})
    assert (item.unit_cost[0], item.lot_multiple, item.lead_time, item.shelf_life) == (0.004, 500, 7, 14)
    assert (item.to_dict()["holding_cost"], item.receipts[0].quantity) == (pytest.approx(1e-4), 2000)


def test_goods_count_in_whole_weeks(file):
    stock, notes = file("item,quantity,ETA,Best Before Date / a,5,3 Mar 2027,20 Mar 2027", "stock.csv"), []
    demand = file("Date,a / 2027-03-01,1 / 2027-03-08,1 / 2027-03-15,1")
    (receipt,) = read(demand, stock=stock, set=COST, note=notes.append)[0].receipts
    assert (receipt.period, receipt.last_period) == (1, 1)
    assert any("in whole" in note for note in notes)


@pytest.mark.parametrize(
    ("lead_time", "placed"), [("1", [-1, 0, 1, 1, 1, 4]), ("2 working days", [-2, -1, 0, 0, 0, 1])]
)
def test_orders_fall_on_working_days(file, lead_time, placed):
    thursday_on = " / ".join(f"2027-03-{day},{day // 22}" for day in range(18, 24))
    settings = {"holding_cost": 1, "no_order": "Sat,Sun", "lead_time": lead_time}
    (item,) = read(file(f"Date,a / {thursday_on}"), set=settings)
    assert item.order_periods.tolist() == placed
    assert solve(item).to_dict()["order_periods"] == [None] * 4 + placed[4:]


def test_an_mrp_record_gives_its_receipts_and_opening_stock(file):
    lines = "Gross requirements,40,55,30 / Scheduled receipts,,20, / On hand,10,0,0 / Planned receipts,,25,30"
    (item,) = read(file(f"Week,1,2,3 / {lines}"), set=COST)
    assert item.demand.tolist() == [40, 55, 30]
    assert sorted((receipt.period, receipt.quantity) for receipt in item.receipts) == [(0, 50), (1, 20)]


def test_a_users_own_sheets_are_skipped_with_a_note(book):
    notes = []
    path = book(
        Demand=[["date", "a", "b"], [date(2027, 3, 1), 1, 2]],
        Items=[["Name", "Colour"], ["a", "red"]],
        Stock=[["Product", "Shelf", "On hand"], ["mop", "A1", 3]],
    )
    assert [item.receipts for item in read(path, set=COST, note=notes.append)] == [(), ()]
    assert sum("is skipped" in note for note in notes) == 2


def test_the_flags_work_in_commands_and_sweeps(command):
    command.write("log.csv", f"Day,Shop,What,Xa,Xb\n{A},N,a,3,7\n{A},S,a,5,7\n{B},N,a,2,1\n")
    flags = ["--column", "item=What", "--column", "demand=Xa", "--where", "Shop=N", "--set", "unit_cost=1"]
    assert command.results("run", "log.csv", *flags, "--out", "orders.csv")[0]["cost"] == 5
    assert command.results("check", "log.csv", "orders.csv", *flags)[0]["cost"] == 5
    command.write(
        "sweep.toml",
        '[[instances]]\nfiles = "log.csv"\ncolumn = {item = "What", demand = "Xb"}\nwhere = ["Shop!=N"]\n'
        'step = "week"\nset = {unit_cost = 1}\n[[methods]]\nconstruct = "hsu"\n',
    )
    command("sweep", "sweep.toml", "--out", "study")
    assert [cost for *_, cost in costs(command, "study")] == [7]
