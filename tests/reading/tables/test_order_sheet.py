"""Sheets of orders. The sales run from Monday to Thursday, so today is Friday."""

import pytest

from lotsizing import stock
from table_support import MON, WED, days


@pytest.mark.parametrize(("received", "on_hand"), [("", 22), ("5", 15), ("0", 10)])
def test_a_past_line_brought_what_was_received_or_else_all(reader, file, received, on_hand):
    orders = file(f"item,quantity,order date,delivery date,received / a,12,{MON},{WED},{received}", "orders.csv")
    counts = file(f"date,item,quantity / {MON},a,30", "counts.csv")
    shop = reader.shop(days(5, 5, 5, 5), orders=orders.name, counts=counts.name)
    assert stock(shop).items[0].on_hand == on_hand
