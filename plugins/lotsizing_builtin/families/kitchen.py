"""The family `kitchen`: random sites with suppliers and cold rooms, for benchmarks and tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing import Instance, Site

WEEK = np.array([0.8, 0.85, 0.9, 1.0, 1.3, 1.35, 0.8])


@dataclass
class Kitchen:
    """A made-up kitchen: perishable items that share suppliers and tight cold rooms, with no delivery on Sundays."""

    items: int = 12
    suppliers: int = 0
    """0 takes one for every 12 items, and at least two."""
    stores: int = 0
    """0 takes one for every 50 items."""
    packs: bool = False
    room: float = 1.6
    """A store holds so many days of its items' demand."""

    plans = "site"

    def __post_init__(self) -> None:
        if not 1 <= self.items <= 10_000 or min(self.suppliers, self.stores, self.room) < 0:
            raise ValueError("items must be from 1 to 10,000, and the others not negative")

    def generate(self, periods: int, shelf_life: int | None, rng: np.random.Generator) -> Site:
        if self.items * periods > 1_000_000:
            raise ValueError("so many items and periods are too large for a site")
        items = [self._item(f"item-{at}", periods, rng) for at in range(self.items)]
        suppliers = min(self.suppliers or max(self.items // 12, 2), self.items)
        store_of = rng.integers(self.stores or -(-self.items // 50), size=self.items)
        return Site(
            items=items,
            suppliers=[_supplier(f"supplier-{at}", items[at::suppliers], rng) for at in range(suppliers)],
            stores=[
                self._store(f"cold-room-{at}", [items[row] for row in np.flatnonzero(store_of == at)], rng)
                for at in np.unique(store_of).tolist()
            ],
        )

    def _item(self, name: str, periods: int, rng: np.random.Generator) -> Instance:
        level, price, life = rng.uniform(5, 60), round(float(rng.lognormal(0.7, 0.6)), 2), int(rng.integers(3, 11))
        weekday = np.arange(periods) % 7
        return Instance(
            name=name,
            demand=np.round(level * WEEK[weekday] * rng.gamma(10, 0.1, periods)),
            unit_cost=price,
            setup_cost=int(rng.choice([0, 2, 5])),
            holding_cost=round(0.005 * price, 5),
            decay={"by_age": np.round(rng.uniform(0.003, 0.015) * np.arange(1, life), 4)},
            shelf_life=life,
            lost_sale_cost=round(3 * price, 2),
            production_capacity=[0 if day == 6 else None for day in weekday],
            lot_multiple=int(rng.choice([6, 10, 12, 24])) if self.packs else None,
        )

    def _store(self, name: str, items: list[Instance], rng: np.random.Generator) -> dict[str, Any]:
        volume = {item.name: round(float(rng.lognormal(-0.7, 0.8)), 3) for item in items}
        daily = sum(volume[item.name] * item.demand.mean() for item in items)
        return {"name": name, "capacity": round(self.room * daily), "volume": volume}


def _supplier(name: str, items: list[Instance], rng: np.random.Generator) -> dict[str, Any]:
    daily = float(sum(item.unit_cost[0] * item.demand.mean() for item in items))
    return {
        "name": name,
        "items": [item.name for item in items],
        "delivery_cost": round(daily * rng.uniform(0.15, 0.4)),
        "min_order_value": round(2 * daily) if rng.random() < 0.5 else None,
        "free_delivery_from": round(3.5 * daily) if rng.random() < 0.4 else None,
    }
