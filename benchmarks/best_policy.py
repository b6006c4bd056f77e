"""How far the default policy is from the best one, where demand is drawn from a known distribution.

Run `python benchmarks/best_policy.py [DRAWS]`. Value iteration gives the best policy, and what each other order would
cost more in the long run. The sum of those excesses over a replay is the policy's regret, without the luck of the path.
"""

import sys
from datetime import date, timedelta
from math import exp, factorial
from multiprocessing import Pool

import numpy as np

from lotsizing import Instance, backtest
from lotsizing_builtin.policies.auto import Auto

PERIODS, TEST, MOST_DEMAND = 2800, 1400, 30
COMMON = {"holding_cost": 1, "lot_multiple": 1}


def problems() -> dict[str, tuple[dict, np.ndarray]]:
    """By name: the keys, and the chance of each demand on each day of the cycle."""
    edges = np.arange(MOST_DEMAND) + 0.5
    gamma = np.diff(1 - np.exp(-edges) * (1 + edges + edges**2 / 2 + edges**3 / 6), prepend=0)  # Mean 4, deviation 2.
    poisson = [[exp(-mean) * mean**k / factorial(k) for k in range(MOST_DEMAND)] for mean in (3, 3, 4, 5, 8, 9, 2)]
    found = {}
    # From De Moor, Gijsbrechts and Boute (2022).
    for life, lead, use, waste in (
        (2, 1, "fifo", 7),
        (2, 1, "lifo", 7),
        (2, 2, "fifo", 10),
        (3, 1, "lifo", 10),
        (3, 2, "fifo", 7),
        (4, 1, "lifo", 7),
    ):
        keys = {"shelf_life": life, "lead_time": lead, "order_of_use": use, "waste_cost": waste, "unit_cost": 3}
        found[f"de-moor-{life}-{lead}-{use}-{waste}"] = (
            keys | {"lost_sale_cost": 5, "production_capacity": 10},
            gamma[None],
        )
    for use, setup in (("fifo", 0), ("fifo", 10), ("lifo", 10)):
        keys = {"shelf_life": 3, "lead_time": 1, "order_of_use": use, "waste_cost": 5, "setup_cost": setup}
        found[f"weekly-{use}-{setup}"] = keys | {"lost_sale_cost": 20, "production_capacity": 20}, np.array(poisson)
    return found


def best_values(keys: dict, chances: np.ndarray) -> tuple[np.ndarray, float]:
    """By day, state and order, the excess over the best order; and the best policy's cost a period.

    A state holds the lots from the last one ordered to the oldest on hand.
    """
    life, lead, sizes = keys["shelf_life"], keys["lead_time"], keys["production_capacity"] + 1
    shape = (sizes,) * (life + lead - 1)
    lots = np.indices(shape).reshape(len(shape), -1, 1).repeat(MOST_DEMAND, axis=2)
    need = np.arange(MOST_DEMAND) + 0 * lots[0]
    for lot in lots[lead - 1 :][:: 1 if keys["order_of_use"] == "lifo" else -1]:
        taken = np.minimum(lot, need)
        lot -= taken
        need -= taken
    costs = keys["lost_sale_cost"] * need + keys["waste_cost"] * lots[-1] + lots[lead - 1 : -1].sum(axis=0)
    after = np.ravel_multi_index(tuple(lots[:-1]), shape[1:])
    ordering = keys.get("unit_cost", 0) * np.arange(sizes) + keys.get("setup_cost", 0) * (np.arange(sizes) > 0)
    values, excess, gain = np.zeros(len(after)), np.zeros((len(chances), len(after), sizes)), 0.0
    for _ in range(280 // len(chances)):
        before = values
        for day, chance in reversed(list(enumerate(chances))):
            each = ordering + (costs @ chance)[:, None] + (values.reshape(sizes, -1)[:, after] @ chance).T
            values = each.min(axis=1)
            excess[day] = each - values[:, None]
        gain, values = values[0], (before + values - values[0]) / 2  # Whole steps could swing for ever.
    return excess.reshape(len(chances), *shape, sizes), gain / len(chances)


def regret(name: str, draws: int) -> float:
    keys, chances = problems()[name]
    (excess, best), total = best_values(keys, chances), []

    class Watched(Auto):
        def order(self, state):
            lots = [0] * (excess.ndim - 2)
            for lot in state.stock:
                lots[keys["lead_time"] - 1 - lot.period + lot.age] = round(lot.quantity)
            quantity = super().order(state)
            total.append(excess[(state.today % len(chances), *lots, round(quantity))])
            return quantity

    days = [str(date(2018, 1, 1) + timedelta(k)) for k in range(PERIODS)] if len(chances) > 1 else None
    for draw in range(draws):
        rng = np.random.default_rng([draw, *name.encode()])
        demand = [
            rng.choice(MOST_DEMAND, p=(chance := chances[t % len(chances)]) / chance.sum()) for t in range(PERIODS)
        ]
        backtest(Instance(demand=np.array(demand), periods=days, **COMMON, **keys), test=TEST, policy=Watched)
    print(f"{name:22} best {best:8.4f} a period; regret {np.mean(total) / best:.2%}", flush=True)
    return np.mean(total) / best


if __name__ == "__main__":
    names, draws = list(problems()), int(sys.argv[1]) if len(sys.argv) > 1 else 3
    with Pool(2) as pool:
        regrets = dict(zip(names, pool.starmap(regret, [(name, draws) for name in names], 1), strict=True))
    for family in ("de-moor", "weekly"):
        print(f"{family}: {np.mean([value for name, value in regrets.items() if name.startswith(family)]):.2%}")
