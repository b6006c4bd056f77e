"""Sales logs with random extra columns are read rightly, or stopped with flags that then read them rightly."""

import csv
import random
import re
import shlex
from collections import Counter
from datetime import date, timedelta

import pytest

from lotsizing import InputError, read

HEADERS = {
    "when": ["Date", "Created at", "transaction_date", "Order Date", "InvoiceDate", "Datum", "Sold on"],
    "item": ["Item", "Lineitem name", "Menu Item", "product_detail", "Description", "Product Name", "Artikelname"],
    "quantity": ["Qty", "Lineitem quantity", "transaction_qty", "Units Sold", "Menge", "ItemQuantity"],
    "receipt": ["Receipt number", "Transaction ID", "Order #", "InvoiceNo", "Bon", "transaction_id"],
    "line": ["id", "Line no", "Row ID"],
    "code": ["SKU", "product_id", "Barcode", "Item Code", "PLU"],
    "price": ["Unit price", "Lineitem price", "Price", "Einzelpreis"],
    "total": ["Net Sales", "Total", "Line amount", "Gross Sales"],
    "tax": ["Tax", "VAT rate", "Tax amount"],
    "discount": ["Discounts", "Discount Amount", "Rabatt"],
    "category": ["Category", "product_category", "Menu Group"],
    "cashier": ["Cashier name", "Server", "Employee"],
    "store": ["store_id", "Location"],
    "status": ["Status", "Financial Status", "Order status"],
    "void": ["Void?", "Voided", "Is cancelled"],
}
ITEMS = ["Rye loaf", "Scone", "Chai latte", "Tart 12 cm", "Éclair"]


def sales(rng):
    """The columns by what they hold, and the demand by item and day."""
    items, rows, demand = rng.sample(ITEMS, rng.randint(2, 5)), [], Counter()
    prices = {item: rng.choice([2.5, 3.2, 4.0, 7.95]) for item in items}
    kinds = ["when", "item", *rng.sample(list(HEADERS)[3:], rng.randint(0, 8))] + ["quantity"] * (rng.random() < 0.8)
    receipt, first = rng.choice([1, 501, 40_000_000]), date(2027, 3, 13)
    for day in range(rng.randint(3, 6)):
        for sale in range(rng.randint(3, 9)):
            receipt += 1
            is_void = day + sale > 0 and rng.random() < 0.1 and {"status", "void"} & {*kinds}
            cashier, store = rng.choice(["Ann", "Bo", "Cy"]), rng.choice([5, 8])
            for item in rng.sample(items, rng.randint(1, 2)):
                count = rng.choice([1, 1, 2, 3, 6]) if "quantity" in kinds else 1
                count *= -1 if "quantity" in kinds and rng.random() < 0.05 else 1
                demand[item, day] += 0 if is_void else count
                row = {
                    "when": f"{first + timedelta(day)} {8 + sale:02}:{rng.randrange(60):02}",
                    "item": item,
                    "quantity": count,
                    "receipt": receipt,
                    "line": len(rows) + 1,
                    "code": 4100 + 7 * ITEMS.index(item),
                    "price": f"{prices[item]:.2f}",
                    "total": f"{prices[item] * count:.2f}",
                    "tax": f"{prices[item] * count * 0.07:.2f}",
                    "discount": rng.choice(["0.00", "0.00", "0.50"]),
                    "category": "Drinks" if "latte" in item else "Bakes",
                    "cashier": cashier,
                    "store": store,
                    "status": "cancelled" if is_void else rng.choice(["paid", "completed"]),
                    "void": "true" if is_void else "false",
                }
                rows.append(row)
    rng.shuffle(kinds)
    totals = Counter()
    for (item, _), count in demand.items():
        totals[item] += max(count, 0)
    return kinds, rows[:: rng.choice([1, -1])], +totals


def written(path, rng, unknown):
    kinds, rows, totals = sales(rng)
    headers = {kind: f"Fld{'ABCDEFGHIJKL'[at]}" for at, kind in enumerate(kinds)}
    headers |= {kind: rng.choice(HEADERS[kind]) for kind in kinds if rng.random() >= unknown}
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [[headers[kind] for kind in kinds], *([row[kind] for kind in kinds] for row in rows)]
        )
    return headers, totals


def totals_of(path, **flags):
    return +Counter({item.name: item.demand.sum() for item in read(path, set={"unit_cost": 1}, **flags)})


@pytest.mark.parametrize("seed", range(6))
def test_known_headers_need_no_flags(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(50):
        _, totals = written(path := tmp_path / "log.csv", rng, unknown=0)
        assert totals_of(path) == totals, path.read_text()[:600]


def answer(doubt, headers):
    """Of the flags that a doubt offers, the one that a person who knows the file would paste."""
    offered = [shlex.split(flags) for flags in re.split(r" or (?=--)", doubt.split(": add ")[1])]
    right = [
        ["--column", f"item={headers['item']}"],
        ["--column", f"demand={headers.get('quantity', 'rows')}"],
        ["--where", f"{headers.get('void')}!=true"],
    ]
    found = [flags for flags in right if flags in offered]
    assert found, f"{doubt} {headers}"
    return found[0]


@pytest.mark.parametrize("seed", range(12))
def test_unknown_headers_are_never_misread(tmp_path, seed):
    rng, asked = random.Random(seed), 0
    for _ in range(50):
        headers, totals = written(path := tmp_path / "log.csv", rng, unknown=rng.choice([0.3, 1]))
        flags = {"column": [], "where": []}
        for _ in range(3):
            try:
                found = totals_of(path, **flags)
                break
            except InputError as error:
                asked += 1
                assert ": add " in str(error), path.read_text()[:600]
                for doubt in str(error).split(" ; and "):
                    flag, value = answer(doubt, headers)
                    flags[flag[2:]].append(value)
        else:
            pytest.fail(f"still in doubt after {flags}")
        assert found == totals, (flags, path.read_text()[:600])
    assert asked
