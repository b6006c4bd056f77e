"""Which columns give costs and rules, and in what unit."""

import pytest

from lotsizing import InputError

SALES = "Date,a (kg) / D1,1 / D2,1"
WEEKS = "Date,a (kg) / D1,1 / D8,1"


@pytest.fixture
def keys(items):
    """What a table of items with these columns adds to an item."""

    def of(header, cells, sales=SALES, **flags):
        found = items(sales, items=f"Item,Currency,{header} / a,EUR,{cells}", **flags)[0].to_dict()
        always = ("format", "name", "periods", "demand", "unit", "currency", "waste_cost")
        return {key: value for key, value in found.items() if key not in always}

    return of


HEADERS = {
    "shelf_life": "Shelf life, Total shelf life, Expiration time, Vida útil, Haltbarkeit, MHDHB",
    "lead_time": "Lead time, Supplier lead time, Planned deliv. time, Planlieferzeit, PLIFZ",
    "safety_stock": "Safety stock, Buffer stock, Safety qty, Sicherheitsbestand, EISBE",
    "min_lot": "MOQ, Supplier MOQ, Minimum Order Qty, Minimum lot size, BSTMI",
    "lot_multiple": "Pack size, Order multiple, Rounding value, Units per case, Box size, BSTRF",
    "production_capacity": "Max order, Maximum lot size, BSTMA",
    "storage_capacity": "Max stock, Maximum stock level, Lagerkapazität, MABST",
    "holding_cost": "Holding cost, Item carrying costs, Lagerkosten",
    "setup_cost": "Order cost, Changeover cost, Rüstkosten",
    "unit_cost": "Unit cost, Purchase price, Vendor price, Cost, Valuation rate, STPRS",
}


@pytest.mark.parametrize("key", HEADERS)
def test_translations_and_the_names_of_erp_systems(keys, key):
    for header in HEADERS[key].split(", "):
        assert keys(header, 3) == {key: 3}, header


@pytest.mark.parametrize("header", ["Customer lead time", "Max price", "Sales price", "Weight"])
def test_what_only_resembles_a_key_is_skipped(keys, header):
    assert keys(header, 3) == {}


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Supplier lead time", 14, {"lead_time": 2}),
        ("Expiration time", 14, {"shelf_life": 2}),
        ("Lead time", 14, {"lead_time": 14}),
        ("Supplier lead time weeks", 3, {"lead_time": 3}),
        ("Supplier lead time (weeks)", 3, {"lead_time": 3}),
        ("Supplier lead time working days", 10, {"lead_time": 2}),
        ("Daily holding cost", 2, {"holding_cost": 14}),
        ("Weekly holding cost", 2, {"holding_cost": 2}),
        ("Minimum order tonnes", 2, {"min_lot": 2000}),
        ("Minimum tonnes to order", 2, {"min_lot": 2000}),
    ],
)
def test_an_erp_systems_duration_is_in_days_unless_its_header_has_a_unit(keys, header, cell, expected):
    """The periods are weeks, and the item is in kg."""
    assert keys(header, cell, WEEKS) == expected


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Holding cost p.a.", "by the year"),
        ("Monthly holding cost", "by the month"),
        ("Purchase price per case", "is in case"),
        ("Minimum ml to order", "is in ml"),
        ("Shelf lief", "Did you mean shelf_life"),
    ],
)
def test_a_header_with_another_unit_or_a_slip_is_refused(keys, header, message):
    with pytest.raises(InputError, match=message):
        keys(header, 3)


@pytest.mark.parametrize(
    ("header", "key", "zero"),
    [
        ("Haltbarkeit", "shelf_life", None),
        ("Pack size", "lot_multiple", None),
        ("Max stock", "storage_capacity", None),
        ("Max order", "production_capacity", None),
        ("Storage capacity", "storage_capacity", 0),
        ("Production capacity", "production_capacity", 0),
    ],
)
def test_zero_means_not_set_except_under_a_keys_own_name(items, header, key, zero):
    a, b = items("Date,a,b / D1,1,1", items=f"Item,{header} / a,0 / b,3")
    assert (a.to_dict().get(key), b.to_dict()[key]) == (zero, 3)


@pytest.mark.parametrize(
    ("header", "cell", "likely"),
    [
        ("Reorder point", 3, "safety_stock min_lot"),
        ("Remaining life", 3, "shelf_life"),
        ("Cover days", 3, "lead_time shelf_life"),
        ("Processing time", 3, "lead_time"),
        ("Scrap factor", 3, "decay"),
        ("Shelf limit", 3, "storage_capacity production_capacity"),
        ("Fixed lot", 3, "min_lot lot_multiple"),
    ],
)
def test_a_column_that_looks_like_a_rule_is_asked_about_unless_it_is_all_zeros(keys, offers, header, cell, likely):
    asked = offers(SALES, items=f"Item,unit_cost,{header} / a,1,{cell}")
    assert asked == [*(f"{key}={header}" for key in likely.split()), header]
    assert keys(header, 0) == keys(header, cell, ignore=header) == {}


def test_an_alert_level_adds_nothing_to_the_rule_that_it_follows_from(keys, offers):
    assert keys("Safety stock,Reorder point", "3,9") == {"safety_stock": 3}
    assert keys("Shelf life,Remaining life", "3,2") == {"shelf_life": 3}
    assert "Par level" in offers(SALES, items="Item,Safety stock,Par level / a,3,9")


def test_two_columns_for_one_key_are_asked_about(keys, offers):
    assert offers(SALES, items="Item,min_lot,MOQ / a,3,4") == ["min_lot=min_lot", "min_lot=MOQ"]
    assert offers(SALES, items="Item,BSTMI,Vendor MOQ / a,3,4") == ["min_lot=BSTMI", "min_lot=Vendor MOQ"]
    assert keys("min_lot,MOQ", "3,4", column={"min_lot": "MOQ"}) == {"min_lot": 4}
    assert keys("BSTMI,Vendor MOQ", "0,4") == keys("BSTMI,Vendor MOQ", "4,4") == {"min_lot": 4}
    assert keys("BSTMI,Vendor MOQ", "3,4", set={"min_lot": 5, "waste_cost": 1}) == {"min_lot": 5}


def test_a_key_takes_only_values_that_fit_it(keys, items):
    assert keys("Storage", "Fridge") == keys("Removal strategy", "Closest") == keys("Service level", "Gold") == {}
    assert keys("Storage", "30 kg") == {"storage_capacity": 30}
    assert keys("Removal strategy", "LIFO") == {"order_of_use": "lifo"}
    assert items("Date,Item,Qty,Discounts / D1,a,1,0.50")[0].discounts is None
    assert items("Date,Item,Qty,Discounts / D1,a,1,all_units: 6=5%")[0].discounts is not None
    for header, cell in [("Storage capacity", "Fridge"), ("Discounts", "5"), ("order_of_use", "Closest")]:
        with pytest.raises(InputError, match="row 2"):
            keys(header, cell)


def test_beside_a_sale_days_are_no_rule_but_a_level_is(demand, offers):
    assert demand("Date,Item,Qty,Days to ship / D1,a,1,3") == {"a": [1]}
    assert "Par level" in offers("Date,Item,Qty,Par level / D1,a,1,3")


def test_a_key_may_be_words_or_json(keys, items):
    assert keys("Storage", "unlimited") == keys("Discounts", "0") == {}
    assert items("Date,a / D1,1", items="Item,Einheit,unit_cost / a,kg,1")[0].unit == "kg"
    assert items("Date,Item,Qty,Discounts / D1,a,1,Happy hour")[0].discounts is None


@pytest.mark.parametrize("header", ["Tax on case price", "Shelf lief"])
def test_a_column_of_zeros_is_never_asked_about(keys, header):
    assert keys(header, 0) == {}


def test_a_slip_in_a_header_is_refused_over_text_too_unless_the_key_is_given(keys):
    with pytest.raises(InputError, match="Did you mean no_delivery"):
        keys("no_delivry", "Sun")
    assert keys("Shelf life,Shelf lief", "3,4") == {"shelf_life": 3}


def test_an_item_may_be_named_nearly_like_a_short_key(demand):
    assert demand("Date,Decayy,Unity / D1,4,7") == {"Decayy": [4], "Unity": [7]}


def test_short_units_are_known_by_their_values(items):
    (item,) = items("Date,Item,Qty,Xa / D1,a,2,kg / D2,a,500,g")
    assert (item.unit, item.demand.tolist()) == ("kg", [2, 0.5])


@pytest.mark.parametrize(
    ("header", "cell", "dates"),
    [
        ("Best before", "20270317", (0, 2)),
        ("Lot expiry", "03/2027", (0, 16)),
        ("Expected on", "D2", (1, None)),
        ("Use by", "16 Mar", (0, 1)),
        ("Last updated", "D2", (0, None)),
    ],
)
def test_a_stocks_dates_are_told_apart_by_the_words_of_their_headers(items, header, cell, dates):
    (receipt,) = items(SALES, stock=f"Item,Qty,{header} / a,5,{cell}")[0].receipts
    assert (receipt.period, receipt.last_period) == dates
