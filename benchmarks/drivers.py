"""What drivers and the shop's other items are worth to the default forecaster.

    python benchmarks/drivers.py DATA [costs] [noise] [new]

DATA is a folder with `chain.csv`: daily sales of a German bakery chain, from github.com/opimwue/ddop. The costs
are assumed.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import lotsizing as ls

COSTS = {"unit_cost": 1, "lost_sale_cost": 3, "shelf_life": 1, "lead_time": 1}
NEW_FOR = 21


def replays(shops: dict[str, ls.Shop]) -> None:
    with ProcessPoolExecutor() as pool:
        found = pool.map(partial(ls.backtest, test=364, country="DE-BY"), shops.values())
    for name, replay in zip(shops, found, strict=True):
        print(f"{name}: {replay.cost:,.0f}", *replay.accuracy)


def costs(chain: ls.Shop) -> None:
    replays({"With drivers": chain, "Without": chain.replace(drivers={})})


def noise(chain: ls.Shop) -> None:
    """A flag that is on for random weeks, and a random number."""
    rng, n = np.random.default_rng(0), len(chain.periods)
    flags = {name: {"flag": (rng.random(n) < 0.2).repeat(7)[:n]} for name in chain.sales}
    numbers = {name: {"number": rng.normal(size=n)} for name in chain.sales}
    replays({"A random flag": chain.replace(drivers=flags), "A random number": chain.replace(drivers=numbers)})


def new(chain: ls.Shop) -> None:
    """Each item with only three weeks of sales, on 8 dates: the error of its next week, alone and in its shop."""
    errors = []
    for today in range(len(chain.periods) - 361, len(chain.periods) - 7, 45):
        for item in chain.items:
            name = item.instance.name
            shop = [each for each in chain.items if each.instance.name.split()[:2] == name.split()[:2]]
            later = chain.sales[name][today : today + 7]
            errors.append(
                [np.abs(_next_week(chain, own, name, today) - later).sum() / later.sum() for own in ([item], shop)]
            )
    alone, together = np.mean(errors, axis=0)
    print(f"The error of a new item: {alone:.1%} alone, and {together:.1%} beside its shop's other items")


def _next_week(chain: ls.Shop, items: list, name: str, today: int) -> np.ndarray:
    days, names = np.arange(len(chain.periods)), [each.instance.name for each in items]
    sales = {each: np.where(days < today, chain.sales[each], np.nan) for each in names}
    sales[name][: today - NEW_FOR] = 0
    shop = chain.replace(items=items, sales=sales, drivers={each: chain.drivers[each] for each in names}, today=today)
    return ls.order(shop, country="DE-BY", policy=_Idle).items[names.index(name)].mean


class _Idle:
    rules = ls.RULES

    def order(self, state: ls.State) -> float:
        return 0.0


if __name__ == "__main__":
    read = ls.read_shop(Path(sys.argv[1]) / "chain.csv", set=COSTS, column=["driver=school holiday"])
    for part in sys.argv[2:] or ["costs", "noise", "new"]:
        {"costs": costs, "noise": noise, "new": new}[part](read)
