"""Promotions, prices and other drivers in the sales and in the calendar."""

import numpy as np
import pytest

from lotsizing import InputError
from table_support import MON, TUE, WED, days


def values(drivers):
    return {
        name: {driver: [None if np.isnan(each) else each for each in series] for driver, series in own.items()}
        for name, own in drivers.items()
    }


@pytest.mark.parametrize(
    ("header", "cells", "read"),
    [
        ("Promotion", ("yes", "no", ""), {"promotion": [1, 0, 0]}),
        ("on promo", ("0", "1", "1"), {"promotion": [0, 1, 1]}),
        ("Promotion", ("", "Spring sale", "-"), {"promotion": [0, 1, 0]}),
        ("Selling price", ("3", "", "€2.50"), {"price": [3, None, 2.5]}),
        ("Price", ("3", "ask", "2"), None),
        ("Total price", ("3", "4", "2"), None),
    ],
)
def test_a_column_is_known_by_its_header(reader, header, cells, read):
    rows = (f"{day},a,{5 + at},{cell}" for at, (day, cell) in enumerate(zip((MON, TUE, WED), cells, strict=True)))
    shop = reader.shop(" / ".join([f"date,item,sold,{header}", *rows]))
    assert (values(shop.drivers).get("a"), shop.items[0].instance.unit_cost[0]) == (read, 1)
    assert bool(reader.noted(f"columns skipped: {header}")) == (read is None)


def test_a_logs_price_is_the_days_mean_and_is_not_known_ahead(reader):
    shop = reader.shop(f"date,item,quantity,price / {MON},a,1,3 / {MON},a,1,2 / {MON},b,2,7 / {TUE},a,1,4")
    assert (values(shop.observed_drivers), shop.drivers) == ({"a": {"price": [2.5, 4]}, "b": {"price": [7, None]}}, {})


def test_any_column_may_be_a_driver_and_holds_for_all_columns_of_items(reader):
    table = f"date,a,b,School holiday,Heat / {MON},4,5,yes,-2.5 / {TUE},6,7,no,30"
    shop = reader.shop(table, column=["driver=School holiday", "driver=Heat"])
    assert values(shop.drivers) == {name: {"school holiday": [1, 0], "heat": [-2.5, 30]} for name in "ab"}
    with pytest.raises(InputError, match=r'row 3.*"mild" is neither a number, nor yes or no'):
        reader.shop(table.replace("30", "mild"), column=["driver=School holiday", "driver=Heat"])


def test_a_dish_keeps_its_drivers(reader):
    shop = reader.shop(
        f"date,item,sold,promotion / {MON},Soup,4,x / {TUE},Soup,2,", recipes="dish,item,quantity / Soup,Leeks,2"
    )
    assert values(shop.drivers) == {"Soup": {"promotion": [1, 0]}}


def test_the_calendar_takes_them_too(reader):
    calendar = f"date,until,item,promotion,price,Fair / {TUE},{WED},a,yes,1.5, / {WED},,,,,yes"
    events = reader.shop(days(1, 1), calendar=calendar, column=["driver=Fair"]).calendar
    assert {(each.date, each.until, each.item, *sorted(each.drivers)) for each in events} == {
        (1, 2, "a", ("price", 1.5), ("promotion", 1)),
        (2, 2, None, ("fair", 1)),
    }


@pytest.mark.parametrize(
    ("row", "message"), [(",2", "price needs an item"), ("a,cheap", 'row 2.*"cheap"'), ("a,-2", "row 2")]
)
def test_a_price_in_the_calendar_that_means_nothing_is_refused(reader, row, message):
    with pytest.raises(InputError, match=message):
        reader.shop(days(1, 1), calendar=f"date,item,price / {TUE},{row}")


def test_a_price_that_cannot_be_read_gets_a_warning_with_its_place(reader):
    rows = [f"2027-03-{day:02},a,5,{'n/a' if day == 4 else 3}" for day in range(1, 21)]
    (notice,) = reader.shop(" / ".join(["date,item,sold,price", *rows])).notices
    assert (notice.kind, "row 5" in notice.text) == ("skipped-column", True)
