"""The books: each item's stock from its records. Sales are 5 a day for 35 days, so today is day 35."""

import random
from datetime import date, timedelta

import pytest

import lotsizing as ls

COSTS = {"unit_cost": 1, "lost_sale_cost": 6, "holding_cost": 0.02, "lead_time": 1}
START = date(2027, 2, 2)


def day(k):
    return str(START + timedelta(k))


def rows(*entries, item="Milk"):
    """Each entry is a day, a quantity, and perhaps more keys."""
    return [
        {"item": item, "date": k, "quantity": quantity, **(more[0] if more else {})} for k, quantity, *more in entries
    ]


def shop(keys=None, **tables):
    items = [{"name": "Milk", "shelf_life": 30, **COSTS, **(keys or {})}]
    return ls.Shop(**{"start": START, "sales": {"Milk": [5] * 35}, "items": items, **tables})


def books(keys=None, **tables):
    return ls.stock(shop(keys, **tables)).items[0]


def line(ordered, arrival, quantity, **more):
    return {"item": "Milk", "ordered": ordered, "arrival": arrival, "quantity": quantity, **more}


@pytest.mark.parametrize(
    ("counts", "stock", "counted"),
    [
        ([(32, 50)], 35, 32),
        ([(32, 50), (32, 2)], 37, 32),
        ([(32, 50), (35, None)], 35, 32),
        ([(32, 50, {"when": "close"})], 40, 32),
        ([(32, 50, {"when": "close"}), (33, 20)], 10, 33),
        ([(32, 50), (32, 30, {"when": "14:00"})], 17.5, 32),
        ([(35, 30, {"when": "14:00"})], 32.5, 35),
        ([(32, 30, {"expiry": 33}), (32, 50, {"expiry": 44})], 45, 32),
        ([(30, 100, {"expiry": 34}), (33, 95)], 0, 33),
    ],
)
def test_the_stock_is_the_last_count_less_what_went_since(counts, stock, counted):
    """By 14:00, half of a day from 6:00 to 22:00 has gone."""
    found = books(counts=rows(*counts))
    assert (found.on_hand, found.counted) == (stock, day(counted))


def test_a_timed_count_goes_by_the_times_of_the_sales():
    sales = rows((32, 4, {"when": "09:00"}), (32, 1, {"when": "20:00"}))
    assert books(counts=rows((32, 30, {"when": "10:00"})), timed_sales=sales).on_hand == 30 - 1 - 10


@pytest.mark.parametrize(
    ("deliveries", "stock", "on_order", "warnings"),
    [
        ([], 47, 0, 0),
        ([(33, 4)], 39, 0, 0),
        ([(33, 0)], 35, 0, 0),
        ([(34, 2)], 49, 0, 1),
        ([(36, 12, {"ordered": 32})], 35, 12, 0),
        ([(33, 4), (36, 8, {"ordered": 32})], 39, 8, 0),
        ([(34, 2, {"ordered": 20})], 49, 0, 1),
    ],
)
def test_deliveries_replace_their_line_or_are_extra(deliveries, stock, on_order, warnings):
    found = ls.stock(shop(counts=rows((32, 50)), orders=[line(32, 33, 12)], deliveries=rows(*deliveries)))
    assert (found.items[0].on_hand, found.items[0].on_order) == (stock, on_order)
    assert [each.kind for each in found.notices] == ["extra-delivery"] * warnings


@pytest.mark.parametrize(("sent", "on_order"), [(False, 0), (True, 12)])
def test_an_order_of_today_is_on_its_way_only_if_it_is_marked_as_sent(sent, on_order):
    assert books(orders=[line(35, 36, 12, sent=sent)]).on_order == on_order


@pytest.mark.parametrize(("thrown", "stock"), [(20, 45), (23, 42)])
def test_waste_first_cancels_what_expired_the_night_before(thrown, stock):
    counts = rows((32, 30, {"expiry": 33}), (32, 50, {"expiry": 44}))
    assert books(counts=counts, waste=rows((34, thrown))).on_hand == stock


def test_the_table_of_stock_beats_the_counts_and_keeps_their_ages():
    found = books(counts=rows((32, 50, {"expiry": 36})), stock=[{"item": "Milk", "quantity": 9}])
    assert (found.counted, found.lots) == (day(35), ((9, day(36), True),))


def test_a_later_count_sets_today_and_an_open_day_without_sales_is_estimated():
    items = [{"name": name, **COSTS} for name in ("Milk", "Tea")]
    tables = {"items": items, "counts": rows((32, 50)) + rows((37, 1), item="Tea")}
    found = ls.stock(shop(**tables))
    assert (found.today, found.items[0].on_hand, [each.kind for each in found.notices]) == (
        day(37),
        25,
        ["missing-sales"],
    )
    closed = ls.stock(shop(**tables, calendar=[{"date": 35, "until": 36, "closed": True}]))
    assert (closed.items[0].on_hand, closed.notices) == (35, ())


def test_a_count_that_lacks_a_place_is_warned_of():
    first = (30, 5, {"place": "Bar"}), (30, 50, {"place": "Fridge"})
    (notice,) = ls.stock(shop(counts=rows(*first, (33, 30, {"place": "fridge"})))).notices
    assert notice.kind == "missing-place" and "lacks Bar" in notice.text


def test_each_day_has_its_own_recipe_and_the_forecast_has_todays():
    change = {"dish": "Latte", "item": "Milk", "quantity": 2, "date": 33}
    menu = {"sales": {"Latte": [5] * 35}, "recipes": {"Latte": {"Milk": 1}}, "recipe_changes": [change]}
    (milk,) = ls.order(shop(**menu, counts=rows((32, 50)), waste=rows((32, 1), (34, 1), item="Latte"))).items
    assert (milk.on_hand, milk.mean[0]) == (50 - 5 - 1 - 20 - 2, pytest.approx(10))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"counts": rows((32, -1))}, r"counts\[0\]: quantity: -1 is negative"),
        ({"counts": rows((32, 1), item="Mlik")}, r"counts\[0\]: unknown item \"Mlik\". Did you mean Milk"),
        ({"counts": rows((36, 1)), "today": 35}, "2027-03-10 is in the future: today is 2027-03-09"),
        ({"counts": rows((4000, 1))}, "is in the future: the sales end on 2027-03-08"),
        ({"waste": rows((36, 1))}, "is in the future"),
        ({"counts": rows((32, 1, {"when": "soon"}))}, "is not a time of day"),
    ],
)
def test_a_record_that_cannot_be_right_is_refused(tables, message):
    with pytest.raises(ls.InputError, match=message):
        shop(**tables)


def test_a_look_back_leaves_out_the_later_records():
    assert books(counts=rows((20, 50), (30, 7)), deliveries=rows((28, 9)), today=25).on_hand == 25


def weekly(used, item="Milk"):
    """Each week, this much comes and is used."""
    counts = rows(*((7 * k, 50) for k in range(len(used) + 1)), item=item)
    return {"counts": counts, "deliveries": rows(*((7 * k + 1, each) for k, each in enumerate(used)), item=item)}


@pytest.mark.parametrize(
    ("used", "factor"),
    [
        ([42] * 5, 1.2),
        ([28] * 5, 0.8),
        ([42, 42], 1.2),
        ([42], 1),
        ([35, 35, 35, 35, 70], 1),
        ([30, 41, 33, 39, 35], 1),
    ],
)
def test_steady_overuse_is_learnt_and_noise_is_not(used, factor):
    (milk,) = ls.order(shop({"shelf_life": None}, **weekly(used))).items
    assert milk.mean[0] == pytest.approx(5 * factor, rel=0.01)
    assert any(each.kind == "usage" for each in milk.notices) == (factor != 1)


def test_the_books_go_by_the_learnt_use_and_variances_by_the_price_paid():
    tables = weekly([42, 42, 42, 42])
    tables["deliveries"][2]["price"] = 3
    found = ls.stock(shop({"shelf_life": None}, **tables))
    assert found.items[0].on_hand == pytest.approx(50 - 7 * 6)
    assert [each[1:5] + each[6:] for each in found.variances[::2]] == [
        (day(14), day(21), 42, 35, 21),
        (day(0), day(7), 42, 35, 7),
    ]


def test_an_item_that_is_never_sold_takes_its_demand_from_its_counts():
    items = [{"name": name, **COSTS} for name in ("Milk", "Oil")]
    oil = ls.order(shop(items=items, **weekly([14, 14, 14, 14], "Oil"))).items[1]
    assert (oil.on_hand, oil.mean[:7].sum()) == (36, pytest.approx(14, rel=0.02))


def plain_books(life, decay, order_of_use, sales, counts, deliveries, lines, waste):
    """A second implementation, for one item. A lot is [last day, day of arrival, quantity]."""
    lots, written_off = [], 0.0
    turn = (lambda lot: (lot[0], lot[1])) if order_of_use == "fefo" else (lambda lot: (-lot[1], lot[0]))

    def remove(quantity, chosen, key):
        for lot in sorted(chosen, key=key):
            quantity, lot[2] = max(quantity - lot[2], 0), max(lot[2] - quantity, 0)

    for t in range(len(sales) + 1):
        today = [each for each in counts if each["date"] == t and not each["when"]]
        today = today or [each for each in counts if each["date"] == t - 1 and each["when"]]
        if today:
            dated = [
                [each["expiry"], min([lot[1] for lot in lots if lot[0] == each["expiry"]] or [t]), each["quantity"]]
                for each in today
                if each["expiry"]
            ]
            rest = sum(each["quantity"] for each in today if not each["expiry"])
            lots = [lot for lot in lots if lot[0] not in [each[0] for each in dated]]
            surplus = rest - sum(lot[2] for lot in lots)
            if surplus < 0:
                remove(-surplus, lots, turn)
            elif lots:
                max(lots, key=lambda lot: (lot[1], lot[0]))[2] += surplus
            else:
                lots = [[t + life - 1, t, surplus]]
            lots += dated
        came = [each for each in deliveries if each["date"] == t]
        came = came or [each for each in lines if each["arrival"] == t]
        lots += [[each.get("expiry") or t + life - 1, t, each["quantity"]] for each in came]
        remove(sales[t] if t < len(sales) else 0, lots, turn)
        thrown = sum(each["quantity"] for each in waste if each["date"] == t)
        remove(max(thrown - written_off, 0), lots, lambda lot: (lot[0], lot[1]))
        if t < len(sales):
            written_off = sum(lot[2] * (1 if lot[0] <= t else decay) for lot in lots)
            lots = [[last, born, left * (1 - decay)] for last, born, left in lots if last > t and left]
    by_expiry = {last: sum(lot[2] for lot in lots if lot[0] == last) for last, _, _ in lots}
    return {day(last): quantity for last, quantity in by_expiry.items() if quantity > 1e-6}


@pytest.mark.parametrize("seed", range(200))
def test_random_records_in_any_order_give_the_stock_of_a_plain_implementation(seed, monkeypatch):
    monkeypatch.setattr("lotsizing.ordering.usage._LEAST_CHANGE", float("inf"))  # The plain books do not learn.
    draw = random.Random(seed)
    n, life = draw.randint(8, 40), draw.randint(2, 14)
    decay, order_of_use = draw.choice([0, 0, 0.05]), draw.choice(["fefo", "lifo"])
    sales = [draw.randint(1, 9) for _ in range(n)]

    def records(most, largest, **more):
        days = [draw.randint(0, n - 1) for _ in range(draw.randint(1, most))]
        return rows(*((t, draw.randint(0, largest), {key: make(t) for key, make in more.items()}) for t in days))

    def expiry(t):
        return draw.choice([None, None, t + draw.randint(1, 12)])

    tables = {
        "counts": records(8, 60, expiry=expiry, when=lambda _: draw.choice(["", "", "close"])),
        "deliveries": records(10, 40, expiry=expiry),
        "orders": [line(t - 1, t, draw.randint(1, 30)) for t in draw.sample(range(1, n + 1), 5)],
        "waste": records(8, 15),
    }
    keys = {"shelf_life": life, "decay": decay, "order_of_use": order_of_use}
    found = books(keys, sales={"Milk": sales}, **tables)
    by_expiry = {
        lot.expiry: sum(each.quantity for each in found.lots if each.expiry == lot.expiry) for lot in found.lots
    }
    assert by_expiry == pytest.approx(plain_books(life, decay, order_of_use, sales, *tables.values()))
    monkeypatch.undo()
    shuffled = {name: draw.sample(own, len(own)) for name, own in tables.items()}
    assert books(keys, sales={"Milk": sales}, **shuffled) == books(keys, sales={"Milk": sales}, **tables)


@pytest.mark.parametrize(("event", "stock"), [({"factor": 1}, 25), ({"factor": 0}, 35), ({"factor": 2}, 15)])
def test_a_day_without_sales_is_estimated_by_each_dishs_own_calendar(event, stock):
    tables = {"sales": {"Flan": [5] * 35}, "recipes": {"Flan": {"Milk": 1}}, "counts": rows((32, 50)), "today": 37}
    assert books(calendar=[{"date": 35, "until": 36, "item": "Flan", **event}], **tables).on_hand == stock
