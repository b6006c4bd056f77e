"""Replays a year of a bakery with three shops under `auto` and under a par sheet at each level.

    python benchmarks/bakery.py DATA [--shops 2 3 4] [--test 364]

DATA is a folder with `chain.csv`: daily sales of a German bakery chain, from github.com/opimwue/ddop. It gives no
recipes and no costs, so those below are assumed.
"""

import argparse
import csv
import time
from collections import defaultdict
from pathlib import Path

import lotsizing as ls

GOODS = {"flour": (0.7, 25, 90), "butter": (7.0, 10, 21), "seeds": (4.0, 5, 90)}
"""The price of a kilogram, the pack and the shelf life."""
RECIPES = {
    "dough": {"flour": 0.62},
    "101": {"dough": 0.09},
    "109": {"dough": 0.1, "seeds": 0.02},
    "110": {"dough": 0.06, "butter": 0.025},
}
PRODUCTS = {"101": (0.12, 0.55), "109": (0.15, 0.85), "110": (0.25, 1.3)}
"""What a piece costs beyond its ingredients, and sells for."""


def bakery(path: Path, shops: list[str] | None) -> ls.Shop:
    """Dough keeps two days. Goods are baked overnight in trays of 20, sent at dawn, and keep for that day."""
    sold, days = defaultdict(dict), set()
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            _, shop, _, product = row["item"].split()
            sold[product, shop][row["date"]] = float(row["sold"])
            days.add(row["date"])
    shops = shops or list(dict.fromkeys(shop for _, shop in sold))[:3]
    sales = {
        f"{product}@{shop}": [sold[product, shop].get(day, 0.0) for day in sorted(days)]
        for shop in shops
        for product in PRODUCTS
    }
    items = [
        {"name": name, "unit_cost": price, "lot_multiple": pack, "shelf_life": life, "holding_cost": 0.002 * price}
        for name, (price, pack, life) in GOODS.items()
    ]
    items.append(
        {
            "name": "dough",
            "made": True,
            "unit_cost": 0.1,
            "setup_cost": 8,
            "shelf_life": 2,
            "lot_multiple": 10,
            "holding_cost": 0.03,
        }
    )
    for name, (cost, price) in PRODUCTS.items():
        items.append(
            {
                "name": name,
                "made": True,
                "unit_cost": cost,
                "setup_cost": 5,
                "shelf_life": 1,
                "lead_time": 1,
                "lot_multiple": 20,
            }
        )
        items += [{"name": f"{name}@{shop}", "made": True, "shelf_life": 1, "lost_sale_cost": price} for shop in shops]
    mill = {"name": "mill", "items": list(GOODS), "delivery_cost": 25, "lead_time": 2, "no_delivery": "Sun"}
    vans = [
        {"name": f"van {shop}", "items": [f"{name}@{shop}" for name in PRODUCTS], "delivery_cost": 12} for shop in shops
    ]
    recipes = RECIPES | {name: {name.partition("@")[0]: 1} for name in sales}
    return ls.Shop(
        name="bakery", periods=sorted(days), sales=sales, items=items, recipes=recipes, suppliers=[mill, *vans]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--shops", nargs="+", help="By default, the first three.")
    parser.add_argument("--test", type=int, default=364)
    arguments = parser.parse_args()
    shop, costs = bakery(arguments.data / "chain.csv", arguments.shops), {}
    for policy in ("auto", "par-sheet"):
        began = time.perf_counter()
        replay = ls.backtest(shop, test=arguments.test, policy=policy, country="DE-BY")
        costs[policy] = replay.cost
        parts = ", ".join(f"{name} {cost:,.0f}" for name, cost in vars(replay.costs).items() if cost)
        print(
            f"{policy}: {replay.cost:,.0f} ({parts}), {replay.served:.1%} served, {time.perf_counter() - began:.0f} s"
        )
    print(f"auto saves {1 - costs['auto'] / costs['par-sheet']:.2%}")


if __name__ == "__main__":
    main()
