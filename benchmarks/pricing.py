"""How many patterns of setups a `SetupPricer` prices in a second, beside one LP for each through the default oracle.

Run `python benchmarks/pricing.py` on an idle machine. It takes some seconds, and prints a Markdown table.
"""

import os
from math import inf
from time import perf_counter

import numpy as np

from lotsizing import Instance, SetupPricer, generate, solve

COUNT = 2000


def rate(instance: Instance, patterns: np.ndarray) -> float:
    """The best of three, each with a new pricer. No pattern is cut short by `below`."""
    times = []
    for _ in range(3):
        began, pricer = perf_counter(), SetupPricer(instance)
        for pattern in patterns:
            pricer.cost(pattern)
        times.append(perf_counter() - began)
    return len(patterns) / min(times)


def rate_of_the_oracle(instance: Instance, patterns: np.ndarray) -> float:
    pricer, began = SetupPricer(instance), perf_counter()
    for pattern in patterns:
        pricer._by_oracle(pattern, inf)  # noqa: SLF001
    return len(patterns) / (perf_counter() - began)


if __name__ == "__main__":
    os.environ["LOTSIZING_COMPILE"] = "1"
    rng = np.random.default_rng(1)
    print("| Family | Random | Random, with a plan | Neighbours | An LP each |\n|---|--:|--:|--:|--:|")
    for family in ("hsu", "div", "falto", "halto", "crec", "swing"):
        instance = generate(family, 50, seed=1, shelf_life=16)
        best = solve(instance, search="tabu", iterations=5).solution.production > 0
        at_random = rng.random((COUNT, 50)) < 0.5
        at_random[:, 0] = True
        with_a_plan = best | (rng.random((COUNT, 50)) < 0.2)
        neighbours = best ^ np.eye(50, dtype=bool)[rng.integers(50, size=COUNT)]
        rates = [rate(instance, patterns) for patterns in (at_random, with_a_plan, neighbours)]
        rates.append(rate_of_the_oracle(instance, with_a_plan[:100]))
        print(f"| {family} |", *(f"{float(f'{each:.2g}'):,.0f} |" for each in rates))
