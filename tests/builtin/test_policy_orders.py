"""How an order may change with its inputs: seeded metamorphic tests of the default policy."""

import json
import shutil

import numpy as np
import pytest

import lotsizing as ls
from support import ROOT

NAMES = ("milk", "cream", "berries", "flour")
DAIRY = {"name": "dairy", "items": ["milk", "cream"], "delivery_cost": 25}
MARKET = {"name": "market", "items": ["berries", "flour"], "delivery_cost": 12, "min_order_value": 40}
SEEDS = range(3)


def shop(seed, suppliers=(), **keys):
    """Four items with random sales, prices, lives and stock. Without a supplier, each has a setup cost."""
    rng, items = np.random.default_rng(seed), []
    for name, lead_time in zip(NAMES, (2, 2, 1, 1), strict=True):
        mean, price = rng.uniform(6, 20), round(rng.uniform(1, 4), 2)
        own = {
            "demand": rng.poisson(mean, 56),
            "unit_cost": price,
            "lost_sale_cost": 4 * price,
            "holding_cost": 0.02 * price,
            "setup_cost": 0 if suppliers else 10,
            "shelf_life": int(rng.integers(4, 10)),
            "lead_time": lead_time,
            "receipts": [{"quantity": round(mean * lead_time * rng.uniform(0.7, 1.1)), "age": 1}],
        }
        items.append(ls.Instance(name=name, **own | keys))
    return ls.Site(items=items, suppliers=list(suppliers))


def with_store(site, capacity):
    return site.replace(stores=[{"name": "fridge", "capacity": capacity, "volume": dict.fromkeys(NAMES, 1)}])


def with_line(site, capacity):
    times = {"unit_time": dict.fromkeys(NAMES, 1), "setup_time": dict.fromkeys(NAMES, 2)}
    return site.replace(lines=[{"name": "van", "capacity": capacity, **times}])


def ordered(site, seed=0):
    return {item.instance.name: item.quantity for item in ls.order(site, ahead=1, seed=seed).items}


def replayed(site, policy="auto"):
    replay = ls.backtest(site, test=8, policy=policy, options={"par-sheet.window": 14} if policy != "auto" else {})
    return [item.production.tolist() for item in replay.items]


@pytest.fixture(params=[(), (DAIRY, MARKET)], ids=["no supplier", "two suppliers"])
def suppliers(request):
    return request.param


@pytest.mark.parametrize("seed", SEEDS)
def test_less_room_never_raises_the_order_much(seed, suppliers):
    site = shop(seed, suppliers)
    totals = np.array([sum(ordered(with_store(site, room)).values()) for room in (400, 120, 80, 50, 25, 10, 0)])
    assert (totals <= 1.1 * np.minimum.accumulate(totals) + 2).all()
    assert 0 < totals[-1] < 0.5 * totals[0]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("room", [0, 20, 60])
def test_an_order_fits_its_store_on_an_ordinary_day(seed, room, suppliers):
    """With no stock, the mean sales of the day of arrival are all that makes room. Lost sales are very dear."""
    site = with_store(shop(seed, suppliers, receipts=None, lead_time=1, lost_sale_cost=200), room)
    items = ls.order(site, ahead=1).items
    assert 0.5 * room <= sum(max(item.quantity - item.mean[1], 0) for item in items) <= room + 0.5


def test_an_order_leaves_room_for_a_late_delivery_that_is_on_its_way():
    """90 of flour arrive in 5 days, and 10 are sold that day. Of the room for 90, that leaves 10 for the milk."""
    keys = {"demand": [10] * 56, "unit_cost": 1, "lost_sale_cost": 9, "holding_cost": 0.01, "setup_cost": 200}
    milk = ls.Instance(name="milk", lead_time=1, **keys)
    flour = ls.Instance(name="flour", lead_time=6, receipts=[{"quantity": 90, "period": 5}], **keys)
    site = ls.Site(items=[milk, flour], stores=[{"name": "fridge", "capacity": 90, "volume": {"milk": 1, "flour": 1}}])
    assert 50 <= ordered(site)["milk"] <= 60


@pytest.mark.parametrize("policy", ["auto", "par-sheet"])
@pytest.mark.parametrize("aim", [{}, {"lost_sale_cost": None, "service_level": 0.95}], ids=["price", "level"])
def test_a_slack_store_or_line_changes_nothing(policy, aim, suppliers):
    site = shop(1, suppliers, **aim)
    assert replayed(with_line(with_store(site, 800), 800), policy) == replayed(site, policy)


@pytest.mark.parametrize("fee", [0, 25])
def test_a_slack_minimum_changes_nothing(fee):
    site = shop(2, [DAIRY | {"delivery_cost": fee}], setup_cost=10)
    assert replayed(site.replace(suppliers=[DAIRY | {"delivery_cost": fee, "min_order_value": 8}])) == replayed(site)


@pytest.mark.parametrize("policy", ["auto", "par-sheet"])
def test_a_line_without_capacity_stops_every_order(policy, suppliers):
    assert not np.any(replayed(with_line(shop(0, suppliers), 0), policy))


def test_the_fee_for_one_item_is_a_setup_cost():
    own_suppliers = [{"name": name, "items": [name], "delivery_cost": 10} for name in NAMES]
    assert replayed(shop(0, own_suppliers)) == replayed(shop(0))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("limit", [with_store, with_line])
def test_neither_names_nor_the_order_of_rows_change_the_order(seed, limit, suppliers):
    """All arrive together, so the items and the suppliers compete for a tight limit."""
    site = limit(shop(seed, suppliers, lead_time=1, receipts=None), 90)
    text = json.dumps(site.to_dict())
    for at, name in enumerate((*NAMES, "dairy", "market")):
        text = text.replace(f'"{name}"', f'"{9 - at} {name}"')
    keys = json.loads(text)
    other = ls.Site.from_dict(keys | {key: keys[key][::-1] for key in ("items", "suppliers")})
    assert {name[2:]: size for name, size in ordered(other).items()} == ordered(site)


def test_the_order_is_steady_across_seeds(suppliers):
    """Of 6 shops with 4 seeds each, at most one order is a fifth away from its shop's median."""
    orders = np.array([[list(ordered(shop(k, suppliers), seed).values()) for seed in range(4)] for k in range(6)])
    median = np.median(orders, axis=1, keepdims=True)
    assert (np.abs(orders - median).sum(axis=2) > 0.2 * median.sum(axis=2)).sum() <= 1


@pytest.fixture
def cafe(tmp_path):
    """Orders for the example café, with some room in its fridge."""
    shutil.copytree(ROOT / "examples/cafe", tmp_path, dirs_exist_ok=True)
    tables = {name: tmp_path / f"{name}.csv" for name in ("recipes", "items", "suppliers", "stores")}

    def order(room, seed=0):
        tables["stores"].write_text(f"store,capacity\nFridge,{room}\n")
        return ls.order(
            sorted(tmp_path.glob("till/*")), stock=ROOT / "tests/reference/cafe/count.csv", ahead=1, seed=seed, **tables
        )[0]

    return order


def test_the_cafe_breaks_its_near_tie_the_same_way_on_every_seed(cafe):
    """Milk for two days, five days or six costs nearly the same. It comes in packs of 6."""
    assert np.ptp([cafe(140, seed).items[0].quantity for seed in range(8)]) <= 6


def test_a_smaller_fridge_does_not_raise_the_cafes_order(cafe):
    values = np.array([sum(each.value for each in cafe(room).orders) for room in (60, 30, 15, 5)])
    assert (values <= 1.05 * np.minimum.accumulate(values)).all()
