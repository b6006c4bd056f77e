"""What counting only a few items a day costs, against counting everything.

    python benchmarks/counting.py DATA [--days 364] [--seeds 1]

DATA is a folder with restaurant.csv, bakery.csv and chain.csv (see docs/benchmarks.md). Their demand is real; the
costs, the true use and the errors of a count are assumed. A simulated kitchen orders each morning with `order`, which
is told only the sales, the deliveries and the counts that the kitchen makes.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import lotsizing as ls

HISTORY, ITEMS = 120, 20
PLANS = ("everything daily", "asked, a fifth", "asked, a tenth", "rotation, a fifth", "rotation, a tenth", "weekly")
OVERUSE, DAILY_NOISE, COUNT_NOISE = 0.2, 0.1, 0.02
"""The most by which an item's true use exceeds its recipe, and the deviations of a day's use and of a count."""


def demand_in(folder):
    """The first days of 20 series: the restaurant's seven, the bakery's three, and ten of the chain's."""
    series = {}
    for name in ("restaurant", "bakery", "chain"):
        with Path(folder, f"{name}.csv").open() as file:
            for row in csv.DictReader(file):
                cells = {row["item"]: row["sold"]} if name == "chain" else {k: v for k, v in row.items() if k != "date"}
                for item, sold in cells.items():
                    series.setdefault(item, []).append(float(sold))
    return dict(list(series.items())[:ITEMS])


def assumed_items(demand, rng):
    """Each item's goods cost 10 to 100 a day, keep for 3 to 30 days, and earn three times their price."""
    items = []
    for name, sold in demand.items():
        price = float(f"{10 * 10 ** rng.random() / np.mean(sold):.3g}")
        costs = {"unit_cost": price, "lost_sale_cost": 3 * price, "holding_cost": 0.01 * price}
        items.append({"name": name, "shelf_life": int(rng.choice([3, 4, 5, 7, 14, 30])), "lead_time": 1, **costs})
    return items


def to_count(plan, day, names, shop):
    """The items that the kitchen counts this morning, and today's orders if no count is going to change them."""
    most = len(names) // (5 if plan.endswith("fifth") else 10)
    if plan == "everything daily" or day == 0 or (plan == "weekly" and day % 7 == 0):
        return names
    if plan.startswith("rotation"):
        return [names[(day * most + k) % len(names)] for k in range(most)]
    if plan == "weekly":
        return []
    asked = [order.instance.name for order in ls.order(shop, ahead=2, most_counts=most).items if order.count_today]
    return asked[:most]


def played(plan, demand, days, seed):
    """The kitchen's true cost, and how many counts it made after the first morning."""
    rng, names = np.random.default_rng(seed), list(demand)
    items = assumed_items(demand, rng)
    overuse = 1 + OVERUSE * rng.random(len(names))
    use = overuse * np.maximum(rng.normal(1, DAILY_NOISE, (days, len(names))), 0.5)
    miscount = rng.normal(1, COUNT_NOISE, (days, len(names)))
    sales = {name: sold[:HISTORY] for name, sold in demand.items()}
    lots = {name: [[HISTORY + 1, 2 * np.mean(sold)]] for name, sold in sales.items()}  # Each is [last day, quantity].
    counts, orders, arriving, cost = [], [], dict.fromkeys(names, 0.0), 0.0

    def shop():
        return ls.Shop(start="2030-01-07", sales=sales, items=items, counts=counts, orders=orders)

    for day, today in enumerate(range(HISTORY, HISTORY + days)):
        for name in to_count(plan, day, names, shop()):
            counted = sum(quantity for _, quantity in lots[name]) * miscount[day, names.index(name)]
            counts.append({"item": name, "date": today, "quantity": counted})
        placed = ls.order(shop(), ahead=2).items
        for at, (item, order) in enumerate(zip(items, placed, strict=True)):
            name, wanted = item["name"], demand[item["name"]][today]
            lots[name].append([today + item["shelf_life"] - 1, arriving[name]])
            sold = min(wanted, np.floor(sum(quantity for _, quantity in lots[name]) / use[day, at]))
            left = sold * use[day, at]
            for lot in lots[name]:
                lot[1], left = max(lot[1] - left, 0.0), max(left - lot[1], 0.0)
            lots[name] = [lot for lot in lots[name] if lot[0] > today and lot[1]]
            cost += item["unit_cost"] * arriving[name] + item["lost_sale_cost"] * (wanted - sold)
            cost += item["holding_cost"] * sum(quantity for _, quantity in lots[name])
            sales[name].append(sold)
            arriving[name] = order.quantity
            orders.append({"item": name, "ordered": today, "arrival": today + 1, "quantity": order.quantity})
    cost -= sum(item["unit_cost"] * quantity for item in items for _, quantity in lots[item["name"]])
    return cost, len(counts) - len(names)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    parser.add_argument("--days", type=int, default=364)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    given = parser.parse_args()
    demand = demand_in(given.data)
    with ProcessPoolExecutor() as pool:
        runs = {plan: [pool.submit(played, plan, demand, given.days, seed) for seed in given.seeds] for plan in PLANS}
        full = np.array([run.result()[0] for run in runs[PLANS[0]]])
        for plan, own in runs.items():
            costs, counts = np.transpose([run.result() for run in own])
            share, each = (
                counts.mean() / (given.days - 1) / len(demand),
                " ".join(f"{x:+.2%}" for x in costs / full - 1),
            )
            print(
                f"{plan:20} {share:4.0%} counted  {costs.sum():12,.0f}  {costs.sum() / full.sum() - 1:+.2%}  ({each})"
            )


if __name__ == "__main__":
    main()
