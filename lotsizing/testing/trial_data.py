"""Small random problems for the authors of plugins to test on."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lotsizing.model.instance import Instance
from lotsizing.model.site import Site


def random_instances(rules: frozenset[str], rng: np.random.Generator, count: int = 60) -> Iterator[Instance]:
    """Small instances full of corner cases. Each has about a third of the given rules."""
    for index in range(count):
        n = int(rng.integers(1, 13))

        def series(*choices: float | None, length: int = n) -> list[float | None]:
            return [choices[at] for at in rng.integers(len(choices), size=length)]

        decay = (0, 0.02, 0.1, 0.3, 1 if index % 4 == 0 else 0.05)
        optional = {
            "receipts": [{"quantity": 15, "age": 1}, {"quantity": 8, "period": n // 2, "last_period": n // 2 + 1}],
            "lead_time": 1,
            "production_capacity": series(0, 45, 60, None, None),
            "min_lot": series(None, 10, 25),
            "lot_multiple": series(1, 2.5, 12)[0],
            "safety_stock": series(None, 4, 4),
            "shortfall_cost": series(2, 9, None),
            "early_discard": True,
            "waste_cost": series(2, 1, None),
            "lost_sale_cost": series(12, 40, 40, None),
            "backlog_cost": series(1, 3, 3, None),
            "discounts": {"kind": ("incremental", "all_units")[index % 2], "breaks": [[20, 0.1], [40, 0.25]]},
        }
        yield Instance(
            name=f"random-{index}",
            demand=series(0, 0.25, 7, 12.5, 20, 30),
            setup_cost=series(0, 40, 150, 400),
            unit_cost=series(0, 2, 3, 9),
            holding_cost={"by_lot": [series(0, 0.5, 2, length=3) for _ in range(n)]},
            decay=({"by_age": series(*decay, length=3)}, series(*decay))[index % 2],
            storage_capacity=series(0 if index % 3 == 0 else 80, 25, 60, None),
            shelf_life=series(None, 2, 4, 6)[0],
            **{rule: value for rule, value in optional.items() if rng.random() < 0.35 and rule in rules},
        )


def random_histories(rules: frozenset[str], rng: np.random.Generator, count: int = 12) -> Iterator[Instance]:
    """Short histories of sales, some of them sparse. Each has about a third of the given rules."""
    for index in range(count):
        n = int(rng.integers(8, 30))
        optional = {
            "receipts": [{"quantity": 15, "age": 1}],
            "lead_time": 1 + index % 2,
            "production_capacity": [0 if t % 7 == 6 else 25 for t in range(n)],
            "min_lot": 12,
            "lot_multiple": (1, 6)[index % 2],
            "waste_cost": 0.5,
            "discounts": {"kind": "all_units", "breaks": [[20, 0.1]]},
            "order_of_use": "lifo",
        }
        yield Instance(
            name=f"random-{index}",
            demand=rng.poisson((10, 0.4, 10)[index % 3], n),
            setup_cost=(0, 8)[index % 2],
            unit_cost=1,
            holding_cost=0.05,
            decay=(0, 0.1, 0)[index % 3],
            storage_capacity=(None, None, 15)[index % 3],
            shelf_life=(3, 5, None, 1)[index % 4],
            lost_sale_cost=4 if "lost_sale_cost" in rules and index % 5 else None,
            **{rule: value for rule, value in optional.items() if rng.random() < 0.35 and rule in rules},
        )


def random_sites(rules: frozenset[str], rng: np.random.Generator, count: int = 10, periods: int = 0) -> Iterator[Site]:
    """Small sites with a tight store, and some with a line, a minimum order, free delivery, packs or levels."""
    levels: dict[str, Any] = {
        "recipes": [{"item": "c", "uses": {"a": 0.5, "b": 0.2}}],
        "leftovers": [{"item": "c", "into": "b"}],
    }
    for index in range(count):
        n = periods or int(rng.integers(3, 8))
        names = ["a", "b", "c"]
        items = [
            Instance(
                name=name,
                demand=rng.choice([0, 7, 12.5, 20], n),
                unit_cost=rng.choice([2, 3, 5], n),
                setup_cost=int(rng.choice([0, 15])),
                holding_cost=0.1,
                decay=0.05,
                shelf_life=int(rng.integers(2, 6)),
                lost_sale_cost=15 if "lost_sale_cost" in rules else None,
                lot_multiple=6 if rng.random() < 0.3 and "lot_multiple" in rules else None,
            )
            for name in names
        ]
        terms = {
            "delivery_cost": 40,
            "min_order_value": (0, 30)[index % 2],
            "free_delivery_from": (None, 150)[index % 3 == 0],
        }
        yield Site(
            name=f"random-{index}",
            items=items,
            stores=[{"name": "fridge", "capacity": 30, "volume": {"a": 1, "b": 2, "c": 0.5}}],
            suppliers=[{"name": "dairy", "items": names[:2], **terms}],
            lines=[{"name": "oven", "capacity": 50, "unit_time": {"b": 1, "c": 1}, "setup_time": {"c": 5}}]
            * (index % 2),
            **{rule: entries for rule, entries in levels.items() if rule in rules and index % 3 != 2},
        )
