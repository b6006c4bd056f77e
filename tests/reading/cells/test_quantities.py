"""A quantity, a pack or a price is read as a whole, or refused."""

import random
import string

import pytest

from lotsizing import InputError
from table_support import FRI, THU, days

PIE = days(1, item="Pie")


def key_of(reader, key, cell, unit="kg", pack=""):
    """The value of one cell of the table of items."""
    header, row = (f"{key};lot_multiple", f"{cell};{pack}") if pack else (key, cell)
    item = reader.item(days(1), items=f"item;unit;{header} / a;{unit};{row}", set={"setup_cost": 1})
    return item.to_dict()[key]


def in_recipe(reader, cell, unit="kg"):
    tables = {"recipes": f"dish;item;quantity / Pie;a;{cell}", "items": f"item;unit;setup_cost / a;{unit};1"}
    return reader.shop(PIE, **tables).recipes["Pie"]["a"]


def in_stock(reader, cell, unit="kg"):
    shop = reader.shop(days(1), stock=f"item;quantity / a;{cell}", items=f"item;unit;setup_cost / a;{unit};1")
    return sum(batch.quantity for batch in shop.stock)


@pytest.mark.parametrize(
    ("cell", "value"),
    [("1/2", 0.5), ("1 1/2", 1.5), ("½", 0.5), ("1½ kg", 1.5), ("2 ¾", 2.75), ("1/4 g", 0.00025), ("2 x 250 g", 0.5)],
)
@pytest.mark.parametrize("read", [in_recipe, in_stock])
def test_fractions_and_counts(reader, read, cell, value):
    assert read(reader, cell) == value


@pytest.mark.parametrize(
    ("cell", "unit", "size"),
    [
        ("12x500g", "kg", 6),
        ("12 × 0,5 l", "l", 6),
        ("500 g x 12", "kg", 6),
        ("6x4x330ml", "l", 7.92),
        ("4/10 LB", "lb", 40),
        ("1/50 LB", "lb", 50),
        ("6/2.5 kg", "kg", 15),
        ("4/1 GAL", "qt", 16),
        ("tray of 30", "pieces", 30),
        ("24/case", "pieces", 24),
        ("1/2", "kg", 0.5),
        ("½ kg", "g", 500),
    ],
)
def test_packs(reader, cell, unit, size):
    assert key_of(reader, "lot_multiple", cell, unit) == size


@pytest.mark.parametrize(
    ("cell", "unit", "price"),
    [
        ("8.40/30", "pieces", 0.28),
        ("8,40 € per 30 pcs", "pieces", 0.28),
        ("$8.40 per tray of 30", "pieces", 0.28),
        ("8.40/case", "pieces", 0.28),
        ("18/12x500g", "kg", 3),
        ("5/2.5 kg", "g", 0.002),
        ("20 per 4/10 LB", "lb", 0.5),
    ],
)
def test_prices_for_several_units(reader, cell, unit, price):
    assert key_of(reader, "unit_cost", cell, unit, pack="30") == pytest.approx(price)


@pytest.mark.parametrize(
    ("key", "cell", "message"),
    [
        ("lot_multiple", "1/2 gal", "may be a fraction or a pack. Write it with decimals, or as 1 x 2 gal"),
        ("lot_multiple", "6/12", "may be a fraction or a pack"),
        ("safety_stock", "4/10 LB", "may be a fraction or a pack"),
        ("lot_multiple", "1 lb 4 oz", "is not a number"),
        ("min_lot", "5-10 kg", "is not a number"),
        ("min_lot", "5 kg or g", "is not understood"),
        ("min_lot", "5²", "is not a number"),
        ("lead_time", "2/3", "is not a number"),
        ("setup_cost", "40/week", "is not understood"),
        ("unit_cost", "8.40/0", "for a quantity of 0"),
        ("unit_cost", "8.40/case", "is in case, but the item is in kg"),
        ("production_capacity", "70 kg/week", "goes by the week, but the periods are days"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(reader, key, cell, message):
    with pytest.raises(InputError, match=rf"items.csv, row 2, column C.*({message})"):
        reader.item(days(1, 1), items=f"item;unit;{key} / a;kg;{cell}", set={"holding_cost": 1})


@pytest.mark.parametrize(
    ("cell", "unit", "value"),
    [
        ("1 pint", "gal", 1 / 8),
        ("3 cups", "quarts", 0.75),
        ("1 US gal", "l", 3.785411784),
        ("1 UK pint", "ml", 568.26125),
        ("1 pint", "imperial gallons", 1 / 8),
        ("8 US fl oz", "cups", 1),
        ("2 tbsp", "ml", 30),
    ],
)
def test_pints_and_gallons(reader, cell, unit, value):
    assert in_recipe(reader, cell, unit) == pytest.approx(value)


@pytest.mark.parametrize(("cell", "unit", "word"), [("1 pint", "l", "pint"), ("250 ml", "gal", "gal")])
def test_us_or_imperial_is_asked(reader, cell, unit, word):
    with pytest.raises(InputError, match=f"US and imperial measures differ: write US {word} or UK {word}"):
        in_recipe(reader, cell, unit)


def test_an_item_without_a_unit_takes_one_only_with_a_warning(reader):
    shop = reader.shop(PIE, recipes="dish,item,quantity / Pie,Flour,150 g / Pie,Eggs,2 pieces")
    assert [(each.kind, each.item) for each in shop.notices] == [("unit", "Flour")]
    assert reader.noted("Flour has no unit, so its sales, stock, pack and prices all count in g")


@pytest.mark.parametrize("cell", ["30 kg", "5 cases"])
def test_a_suppliers_minimum_is_money(reader, cell):
    items = "item,supplier / a,x"
    with pytest.raises(InputError, match=rf"suppliers.csv, row 2.*min_order_value is money.*{cell[-2:]}"):
        reader.site(days(1), items=items, suppliers=f"supplier,Minimum order / x,{cell}")
    site = reader.site(days(1), items=items, suppliers="supplier,Minimum order / x,30 € per delivery")
    assert site.to_dict()["suppliers"][0]["min_order_value"] == 30


GRAMS = {"g": 1, "kg": 1000, "lb": 453.59237, "OZ": 28.349523125, "Kilos": 1000}
SIGNS = {(1, 2): "½", (1, 4): "¼", (3, 4): "¾", (1, 3): "⅓", (3, 8): "⅜"}


def any_number(draw):
    cents = draw.randint(1, 99_999)
    whole, mark = draw.random() < 0.4, draw.choice(".,")
    return (str(cents % 900 + 1), cents % 900 + 1) if whole else (f"{cents / 100:.2f}".replace(".", mark), cents / 100)


def any_quantity(draw, *, is_pack):
    """A text, and its weight in grams."""
    unit, (text, value), count = draw.choice([*GRAMS]), any_number(draw), draw.randint(9, 48)
    space, times = draw.choice(["", " ", "\u00a0"]), draw.choice(["x", " x ", "X", "×", " * "])
    (top, bottom), sign = draw.choice([*SIGNS.items()])
    spellings = [
        (f"{text}{space}{unit}", value),
        (f"{count}{times}{text}{space}{unit}", count * value),
        (f"{text}{space}{unit}{times}{count}", count * value),
        (f"{count}{space}{sign} {unit}", count + top / bottom),
        (f"{count} {top}/{bottom} {unit}", count + top / bottom),
        (f"{count}/{text} {unit}", count * value) if is_pack else (f"{top}/{bottom}{space}{unit}", top / bottom),
    ]
    text, value = draw.choice(spellings)
    return text, value * GRAMS[unit]


def any_price(draw):
    """A text, and the price of a gram."""
    (text, value), (size, grams) = any_number(draw), any_quantity(draw, is_pack=True)
    money = draw.choice(["{}", "${}", "{} €", "EUR {}", "£{}"]).format(text)
    return f"{money}{draw.choice(['/', ' per '])}{size}", value / grams


@pytest.mark.parametrize("seed", range(150))
def test_random_quantities_packs_and_prices_are_read_back(reader, seed):
    draw = random.Random(seed)
    (text, grams), (pack, size), (price, cost) = (
        any_quantity(draw, is_pack=False),
        any_quantity(draw, is_pack=True),
        any_price(draw),
    )
    assert [in_recipe(reader, text, "g"), in_stock(reader, text, "g")] == pytest.approx([grams, grams]), text
    assert key_of(reader, "lot_multiple", pack, "g") == pytest.approx(size), pack
    assert key_of(reader, "unit_cost", price, "g") == pytest.approx(cost), price


def tables_with(cell, unit):
    """For each place that takes a number, the tables with this cell there."""
    items = f"item;unit;supplier;setup_cost / a;{unit};x;1"
    for key in ("unit_cost", "lot_multiple", "min_lot", "shelf_life", "lead_time", "holding_cost", "safety_stock"):
        yield {"items": f"item;unit;{key} / a;{unit};{cell}"}
    yield {"items": items, "stock": f"item;quantity / a;{cell}"}
    yield {"items": items, "recipes": f"dish;item;quantity / Pie;a;{cell}"}
    yield {"items": items, "suppliers": f"supplier;min_order_value / x;{cell}"}
    yield {"items": items, "orders": f"item;order date;arrival;quantity / a;{THU};{FRI};{cell}"}


@pytest.mark.parametrize("seed", range(60))
def test_a_cell_with_random_text_is_never_silently_a_number(reader, file, seed):
    """No unit has the letters qz, so wherever the text stands, the cell cannot be understood."""
    draw = random.Random(seed)
    signs = string.ascii_letters + string.digits + " +-/x()?!#&²é"
    text = "qz".join("".join(draw.choices(signs, k=draw.randint(0, 3))) for _ in range(2))
    cell = draw.choice(["2", "2 kg", "1/2", "12x500g", "8.40/30", "3 days"])
    cut = draw.choice([0, len(cell), len(cell), draw.randint(0, len(cell))])
    cell = f"{cell[:cut]}{draw.choice(['', ' '])}{text}{cell[cut:]}".replace(" / ", "/")
    for tables in tables_with(cell, draw.choice(["kg", ""])):
        tables |= {"orders": file(tables["orders"], "orders.csv")} if "orders" in tables else {}
        try:
            shop = reader.shop(days(1, 1, 1, 1), **tables, set={"waste_cost": 1})
        except InputError:
            continue
        assert any("qz" in notice.text for notice in shop.notices), (cell, tables)
