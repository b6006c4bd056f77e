"""A site's model written a second time from docs/sites.md and docs/levels.md, on the items of `independent.py`."""

from itertools import product
from math import inf

import pytest
from ortools.linear_solver import pywraplp

from independent import Problem, lot_choices, replay, stock_balances

_MOST = 1e3
"""No lot of the small random sites need be larger."""


def term(entry, key, t, off=0):
    value = entry.get(key)
    value = value[t] if isinstance(value, list) else value
    return off if value is None else value


def replay_site(site, result):
    """The cost of a result's plan. Asserts every rule on the way."""
    keys, plans = site.to_dict(), {plan["name"]: plan for plan in result["items"]}
    prices = {item.name: Problem(item) for item in site.items}
    claimed = {
        name: [sum(q for _, when, q in plan["discards"] if when == t) for t in range(site.n)]
        for name, plan in plans.items()
    }
    _link(keys, prices, {name: plan["production"] for name, plan in plans.items()}, claimed)
    cost = sum(replay(item, plans[item.name], prices[item.name]) for item in site.items)
    for entry in keys.get("leftovers", ()):
        assert prices[entry["item"]].discarded == pytest.approx(claimed[entry["item"]], abs=1e-4)
    for t in range(site.n):
        lots = {name: plan["production"][t] for name, plan in plans.items()}
        for store in keys.get("stores", ()):
            used = sum(volume * plans[name]["stock"][t] for name, volume in store.get("volume", {}).items())
            assert used <= term(store, "capacity", t, inf) * (1 + 2e-6) + 1e-6
        for line in keys.get("lines", ()):
            used = sum(time * lots[name] for name, time in line.get("unit_time", {}).items())
            used += sum(time for name, time in line.get("setup_time", {}).items() if lots[name])
            assert used <= term(line, "capacity", t, inf) * (1 + 2e-6) + 1e-6
        for supplier in keys.get("suppliers", ()):
            if any(lots[name] for name in supplier["items"]):
                value = sum(prices[name].at("unit_cost", t) * lots[name] for name in supplier["items"]) * (1 + 1e-6)
                assert value >= term(supplier, "min_order_value", t)
                cost += term(supplier, "delivery_cost", t) * (value < term(supplier, "free_delivery_from", t, inf))
    assert result["cost"] == pytest.approx(cost, rel=1e-6, abs=1e-4)
    return cost


def _link(keys, problems, sizes, discarded):
    """Give each item the use and the leftovers that follow from these lots and discards: numbers, or variables."""
    for recipe in keys.get("recipes", ()):
        lead = problems[recipe["item"]].keys.get("lead_time", 0)
        for name, quantity in recipe["uses"].items():
            for t, size in enumerate(sizes[recipe["item"]][lead:]):
                problems[name].use[t] += quantity * size
    for name, p in problems.items():
        if entries := [entry for entry in keys.get("leftovers", ()) if entry["into"] == name]:
            left = [sum(each.get("yield", 1) * discarded[each["item"]][t] for each in entries) for t in range(p.n - 1)]
            p.get_leftovers([0.0, *left])


def optimum(site):
    """By a MIP on stock balances, or infinity."""
    solver, keys = pywraplp.Solver.CreateSolver("SCIP"), site.to_dict()
    solver.SetSolverSpecificParametersAsString("numerics/feastol = 1e-9")
    problems = {item.name: Problem(item) for item in site.items}
    sizes, discarded = (
        {name: [solver.NumVar(0, inf, "") for _ in range(site.n)] for name in problems} for _ in range(2)
    )
    _link(keys, problems, sizes, discarded)
    items = {}
    for name, p in problems.items():
        p.most_use = 300 * bool(keys.get("recipes") or keys.get("leftovers"))
        items[name] = _item(p, solver)
        for t in range(site.n):
            solver.Add(sizes[name][t] == items[name]["size"][t])
            solver.Add(discarded[name][t] == p.discarded[t])
    cost = sum(item["cost"] for item in items.values())

    def total(rates, field, t):
        return sum(rate * items[name][field][t] for name, rate in rates.items()) + solver.NumVar(0, 0, "")

    for t in range(site.n):
        for store in keys.get("stores", ()):
            solver.Add(total(store.get("volume", {}), "stock", t) <= term(store, "capacity", t, 1e9))
        for line in keys.get("lines", ()):
            used = total(line.get("unit_time", {}), "size", t) + total(line.get("setup_time", {}), "setup", t)
            solver.Add(used <= term(line, "capacity", t, 1e9))
        for supplier in keys.get("suppliers", ()):
            comes, is_free, free_from = (
                solver.BoolVar(""),
                solver.BoolVar(""),
                term(supplier, "free_delivery_from", t, inf),
            )
            value = total({name: items[name]["p"].at("unit_cost", t) for name in supplier["items"]}, "size", t)
            for name in supplier["items"]:
                solver.Add(items[name]["setup"][t] <= comes)
            solver.Add(value >= term(supplier, "min_order_value", t) * comes)
            solver.Add(value >= free_from * is_free if free_from < inf else is_free <= 0)
            solver.Add(is_free <= comes)
            cost += term(supplier, "delivery_cost", t) * (comes - is_free)
    solver.Minimize(cost)
    exactly = pywraplp.MPSolverParameters()
    exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0)
    status = solver.Solve(exactly)
    assert status in (solver.OPTIMAL, solver.INFEASIBLE)
    return solver.Objective().Value() if status == solver.OPTIMAL else inf


def _item(p, solver):
    sizes, stock, cost, cells = stock_balances(p, solver)
    setups = []
    for t in range(p.n):
        parts, chosen = [solver.NumVar(0, 0, "")], [solver.NumVar(0, 0, "")]
        for low, high in lot_choices(p, t)[1:]:
            part, is_chosen, inside = solver.NumVar(0, _MOST, ""), solver.BoolVar(""), min(low + 1e-3, high)
            solver.Add(part >= low * is_chosen)
            solver.Add(part <= min(high, _MOST) * is_chosen)
            slope = (p.purchase(t, inside) - p.purchase(t, low)) / (inside - low) if inside > low else 0
            cost += (p.at("setup_cost", t) + p.purchase(t, low) - slope * low) * is_chosen + slope * part
            parts.append(part)
            chosen.append(is_chosen)
        solver.Add(sizes[t] == sum(parts))
        solver.Add(sum(chosen) <= 1)
        setups.append(sum(chosen))
    for (first, t, _, left), (second, same, used, _) in product(cells, cells):
        if t == same and p.turn(first) < p.turn(second):
            is_reached = solver.BoolVar("")
            solver.Add(used <= _MOST * is_reached)
            solver.Add(sum(left) <= _MOST * (1 - is_reached))
    return {"p": p, "size": sizes, "stock": stock, "setup": setups, "cost": cost}
