"""The family `commissary`: random central kitchens with recipes on three levels, and perhaps shops."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing import Site
from lotsizing_builtin.families.kitchen import WEEK
from lotsizing_builtin.recipes import full_costs, needs_of

_PRODUCTS_PER_LINE = 18


@dataclass
class Commissary:
    """A made-up central kitchen: bought goods go into preparations, and those into products, on tight lines."""

    products: int = 6
    shops: int = 0
    """With any, the products are sold there, and each shop has a van."""
    load: float = 0.7
    """The share of each line that a mean day's needs take up."""

    plans = "site"

    def __post_init__(self) -> None:
        if not (1 <= self.products <= 1000 and 0 <= self.shops <= 20 and 0.05 <= self.load <= 1):
            raise ValueError("products must be from 1 to 1,000, shops from 0 to 20, and load from 0.05 to 1")

    def generate(self, periods: int, shelf_life: int | None, rng: np.random.Generator) -> Site:
        if self.products * (3 + self.shops) * periods > 1_000_000:
            raise ValueError("so many products and periods are too large for a site")
        products, preps, goods = (
            [f"{kind}-{at}" for at in range(count)]
            for kind, count in (
                ("product", self.products),
                ("prep", self.products * 2 // 3 + 1),
                ("raw", self.products + 3),
            )
        )
        vans = {f"van-{at}": [f"{name}@shop-{at}" for name in products] for at in range(self.shops)}
        sold = [name for names in vans.values() for name in names] or products
        recipes = {name: _amounts(preps, 2, rng) | _amounts(goods, 1, rng) for name in products}
        recipes |= {name: _amounts(goods, 4, rng) for name in preps}
        recipes |= {name: {name.partition("@")[0]: 1.0} for name in sold if "@" in name}
        items = {
            name: _item(name, periods, rng, is_sold=name in sold)
            for name in dict.fromkeys([*sold, *products, *preps, *goods])
        }
        entries = [{"item": name, "uses": uses} for name, uses in recipes.items()]
        bare = Site(items=list(items.values()), recipes=entries)
        need, worth = (
            dict(zip(items, table(bare).mean(axis=1).tolist(), strict=True)) for table in (needs_of, full_costs)
        )
        for name, item in items.items():
            item |= _priced(name, need[name], worth[name], rng, is_sold=name in sold)

        def line(kind: str, at: int, names: list[str]) -> dict[str, Any]:
            capacity = round(sum(need[name] + 10 for name in names) / self.load)
            return {
                "name": f"{kind}-{at}",
                "capacity": capacity,
                "unit_time": dict.fromkeys(names, 1),
                "setup_time": dict.fromkeys(names, 10),
            }

        def supplier(name: str, names: list[str], share: float) -> dict[str, Any]:
            return {
                "name": name,
                "items": names,
                "delivery_cost": round(share * sum(need[each] * worth[each] for each in names)),
            }

        count, stored = -(-self.products // _PRODUCTS_PER_LINE), [*preps, *goods]
        return Site(
            items=list(items.values()),
            recipes=entries,
            lines=[
                line(kind, at, names[at::count])
                for kind, names in (("mixer", preps), ("oven", products))
                for at in range(count)
            ],
            stores=[
                {
                    "name": "cold-room",
                    "capacity": round(1.5 * sum(map(need.__getitem__, stored))),
                    "volume": dict.fromkeys(stored, 1),
                }
            ],
            suppliers=[supplier(f"supplier-{at}", goods[at :: 2 * count], 0.25) for at in range(2 * count)]
            + [supplier(van, names, 0.07) for van, names in vans.items()],
        )


def _amounts(among: list[str], most: int, rng: np.random.Generator) -> dict[str, float]:
    chosen = rng.choice(len(among), min(most, len(among)), replace=False)
    return {among[at]: float(rng.choice([0.2, 0.3, 0.5])) for at in chosen.tolist()}


def _item(name: str, periods: int, rng: np.random.Generator, *, is_sold: bool) -> dict[str, Any]:
    """Nothing is sold before it can have been made. Bought goods take a day to come, and none come on Sundays."""
    kind, days = name.partition("-")[0], np.arange(periods)
    life = int(rng.integers(*{"product": (1, 4), "prep": (2, 6), "raw": (4, 10)}[kind]))
    demand = np.round(rng.uniform(10, 45) * WEEK[days % 7] * rng.gamma(10, 0.1, periods)) * (days >= 2) * is_sold
    item = {"name": name, "demand": demand, "shelf_life": life, "unit_cost": 0.1 * ("@" not in name)}
    item["decay"] = {"by_age": np.round(rng.uniform(0.004, 0.015) * np.arange(1, life + 1), 4)}
    if kind == "raw":
        item["unit_cost"], item["lead_time"] = round(rng.uniform(1, 4), 2), 1
        item["production_capacity"] = [0 if day % 7 == 6 else None for day in days]
    return item


def _priced(name: str, need: float, worth: float, rng: np.random.Generator, *, is_sold: bool) -> dict[str, Any]:
    """The keys that go by an item's daily `need`, and by its `worth` with its ingredients."""
    keys: dict[str, Any] = {
        "holding_cost": round(0.01 * worth, 4),
        "lost_sale_cost": round(5 * worth, 2) if is_sold else None,
    }
    if name.startswith("raw"):
        pack = max(round(need * rng.uniform(0.1, 0.6)), 1) if rng.random() < 0.5 else None
        return keys | {"setup_cost": int(rng.choice([0, 3])), "lot_multiple": pack}
    if name.startswith("prep") and rng.random() < 0.4:
        keys["min_lot"] = round(need * rng.uniform(0.5, 1.3))
    return keys | {"setup_cost": round(need * worth * rng.uniform(0.15, 0.6)) * ("@" not in name)}
