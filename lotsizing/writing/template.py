"""A starter workbook: a small example that runs as it is, with a line of help on each column."""

from datetime import date, timedelta

from lotsizing.model.keys import KEYS
from lotsizing.reading.vocabulary import FLAT_KEYS
from lotsizing.writing.sheets import Book

_DAY = "ddd yyyy-mm-dd"

_DEMAND = {
    "Strawberries": (8, 7, 9, 11, 18, 22, 0, 7, 8, 9, 12, 19, 24, 0),
    "Cream": (5, 4, 5, 6, 9, 12, 0, 4, 5, 5, 7, 10, 12, 0),
    "Basil": (3, 2, 3, 4, 6, 7, 0, 2, 3, 3, 4, 6, 8, 0),
}
_ITEMS: dict[str, tuple[object, ...]] = {
    "unit": ("kg", "l", "bunches"),
    "currency": ("EUR", "EUR", "EUR"),
    "setup_cost": (25, 18, 9),
    "unit_cost": (5.2, 3.4, 1.1),
    "holding_cost": (0.05, 0.03, 0.02),
    "decay": (None, 0.005, 0.06),
    "decay_by_age": ("2%, 5%, 12%", None, None),
    "shelf_life": (4, 8, 5),
    "storage_capacity": (35, 40, 20),
    "lead_time": (1, 1, None),
    "no_delivery": ("Sun", "Sat, Sun", "Sun"),
    "lot_multiple": (None, 6, 1),
    "min_lot": (10, None, None),
    "safety_stock": (None, 2, None),
}
_HELP = {
    **{
        name: key.help
        for name, key in KEYS.items()
        if key.form in ("series", "rate", "integer", "delay", "number", "flag")
    },
    **FLAT_KEYS,
    "unit": KEYS["unit"].help,
    "currency": KEYS["currency"].help,
    "discounts": 'Price breaks, as "all_units: 60=5%; 90=15%" or "incremental: 60=5%".',
    "early_discard": "Yes if usable goods may be thrown away.",
}


def template(today: date) -> bytes:
    """The example begins on the Monday after `today`."""
    monday, book = today + timedelta(7 - today.weekday()), Book()
    days = [monday + timedelta(k) for k in range(14)]
    book.add(
        "Demand",
        [("date", 17, _DAY), *((name, 15, "") for name in _DEMAND)],
        zip(days, *_DEMAND.values(), strict=True),
    )

    keys = [*_ITEMS, *(key for key in _HELP if key not in _ITEMS)]
    columns = [("item", 16, ""), *((key, max(len(key) + 4, 10), "0.0%" * (key == "decay")) for key in keys)]
    book.add("Items", columns, zip(_DEMAND, *_ITEMS.values(), strict=True))

    stock = [
        ("Strawberries", 12, None, days[1]),
        ("Cream", 9, None, days[3]),
        ("Cream", 12, days[2], days[9]),
    ]
    book.add("Stock", [("item", 16, ""), ("quantity", 12, ""), ("arrival", 17, _DAY), ("expiry", 17, _DAY)], stock)

    lines = [
        (
            "Demand",
            "date",
            "One row a day, week or month. All figures here are made up: put yours in their place.",
        ),
        ("Demand", "each item", "The units needed. Add a column for each item, named as in the sheet Items."),
        ("Items", "item", "One row for each item. Give at least one cost. An empty cell turns its rule off."),
        *(("Items", key, _HELP[key]) for key in keys),
        ("Stock", "item", "One row for each batch that is on hand or on order. The sheet may be empty."),
        ("Stock", "quantity", "The units in the batch."),
        ("Stock", "arrival", "When it arrives. Empty if it is on hand."),
        ("Stock", "expiry", "The last day on which it can be used. Empty to go by the shelf life."),
    ]
    book.add("Help", [("sheet", 10, ""), ("column", 22, ""), ("what to write", 95, "")], lines)
    return book.close()
