"""The calendar: which periods and items a row holds for, and its factor."""

import pytest

from lotsizing import InputError
from lotsizing.model.calendar import Event
from table_support import FRI, MON, NEXT_MON, SUN, THU, TUE, WED, days

TWO_ITEMS = f"Date,SKU,Item,Qty / {MON},A-1,a,1 / {TUE},B-2,b,1"


@pytest.mark.parametrize(
    ("calendar", "events"),
    [
        (f"date,factor / {WED},1.8", [(2, 2, 1.8)]),
        (f"date,factor / {WED},1000", [(2, 2, 1000)]),
        (f"date,closed / {WED},yes / {THU},no", [(2, 2, 0), (3, 3, 1)]),
        (f"date,closed,factor / {WED},x,2 / {THU},,3", [(2, 2, 0), (3, 3, 3)]),
        (f"date,factor / {WED},closed / {THU},50%", [(2, 2, 0), (3, 3, 0.5)]),
        (f"date,What / {WED},Closed", [(2, 2, 0)]),
        (f"date,until,factor / {WED},{FRI},2 / {SUN},,3", [(2, 4, 2), (6, 6, 3)]),
        (f"To,From,Multiplier / {FRI},{WED},2", [(2, 4, 2)]),
        (f"von,bis,geschlossen / {WED},{FRI},ja", [(2, 4, 0)]),
        ("date,until,factor / 04/03/2027,13/03/2027,2", [(3, 12, 2)]),
        ("date,until,factor / 03/13/2027,04/03/2027,2", [(12, 33, 2)]),
        (f"date,closed / {WED} - {FRI},yes", [(2, 4, 0)]),
        ("date,closed / 12-14 March 2027,yes / 16-18 March,yes", [(11, 13, 0), (15, 17, 0)]),
        ("date,factor / April 2027,2", [(31, 60, 2)]),
        (f"date,until,factor / {WED},March 2027,2", [(2, 30, 2)]),
        (f"date,closed until,factor / {WED},{FRI}, / {SUN},,3", [(2, 4, 0), (6, 6, 3)]),
        (f"Closed from,Closed until / {WED},{FRI} / {SUN},", [(2, 4, 0), (6, 6, 0)]),
        (f"date,factor,notes / {WED},2,fair / ,,ask Ann / Total,2,", [(2, 2, 2)]),
    ],
)
def test_a_row_gives_the_first_and_last_period_and_the_factor(reader, calendar, events):
    assert reader.shop(days(1, 1), calendar=calendar).calendar == tuple(Event(*each) for each in events)


def test_a_row_holds_for_its_item_by_name_or_code_or_else_for_all(reader):
    shop = reader.shop(TWO_ITEMS, calendar=f"date,item,factor / {WED},A,2 / {THU},,3 / {FRI},B-2,4")
    assert shop.calendar == (Event(3, 3, 3), Event(2, 2, 2, "a"), Event(4, 4, 4, "b"))


def test_with_weeks_a_date_stands_for_its_whole_week(reader):
    shop = reader.shop(f"date,a / {MON},1 / {NEXT_MON},1 / 2027-03-15,1", calendar="date,factor / 2027-03-14,2")
    assert shop.calendar == (Event(1, 1, 2),)


@pytest.mark.parametrize(
    ("calendar", "message"),
    [
        (f"date,item,factor / {WED},a,2 / {WED},c,2", 'row 3, column B.*unknown item "c"'),
        (f"date,until,factor / {WED},{TUE},2", "row 2, column B.*after the first date"),
        (f"date,factor / {WED},1001", "row 2, column B.*at most 1,000"),
        (f"date,factor / {WED},2 / {THU},busy", 'row 3.*"busy" is neither a factor nor the word closed'),
        (f"date,notes / {WED},fair", "one called closed or factor"),
        ("date,closed / March 16-18,yes", "row 2, column A.*is not a date"),
        (f"date,factor / {WED},+20%", "row 2, column B.*is a change"),
        (f"date,closed / {WED},#N/A", "row 2, column B.*neither yes nor no"),
        (f"date,menu item,factor / {WED},a,0", "may name the item: add --column 'item=menu item'"),
        ("item,factor / a,2", "expected a column of dates"),
    ],
)
def test_a_fault_in_the_calendar_is_named(reader, calendar, message):
    with pytest.raises(InputError, match=message):
        reader.shop(TWO_ITEMS, calendar=calendar)


def test_a_skipped_column_of_suppliers_does_not_close_the_shop(reader):
    tables = {"items": "item,supplier / a,Farm", "suppliers": "supplier,delivery_cost / Farm,5"}
    tables["calendar"] = f"date,who,closed / {WED},Farm,yes"
    with pytest.raises(InputError, match="may name the supplier: add --column supplier=who"):
        reader.shop(days(1, 1), **tables)
    assert reader.shop(days(1, 1), column=["supplier=who"], **tables).calendar == (Event(2, 2, 0, supplier="Farm"),)


@pytest.mark.parametrize("extra", ["2 sacks", "2 packs", "50000 g"])
def test_a_party_may_be_in_packs(reader, extra):
    items = "item,unit,lot_multiple,pack_name / a,kg,25,sack"
    assert reader.shop(days(1, 1), items=items, calendar=f"date,item,extra / {WED},a,{extra}").calendar[0].extra == 50
