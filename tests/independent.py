"""The model written a second time from docs/model.md. It shares no code with the library."""

from collections import defaultdict
from itertools import product
from math import inf

from ortools.linear_solver import pywraplp


class Problem:
    def __init__(self, instance):
        self.keys = keys = instance.to_dict()
        self.demand, self.n = keys["demand"], len(keys["demand"])
        life = keys.get("shelf_life", inf)
        self.lots = [(t, 0, t + life - 1) for t in range(self.n)]  # arrival, age then, last period
        for receipt in keys.get("receipts", ()):
            period, age = receipt.get("period", 0), receipt.get("age", 0)
            self.lots.append((period, age, receipt.get("last_period", period + life - 1 - age)))
        self.received = [receipt["quantity"] for receipt in keys.get("receipts", ())]
        self.use, self.discarded = [0.0] * self.n, [0.0] * self.n  # What recipes take, and what leftovers come from.
        self.most_use = 0

    def get_leftovers(self, quantities):
        self.lots += [(t, 0, t + self.keys.get("shelf_life", inf) - 1) for t in range(self.n)]
        self.received += quantities

    def at(self, key, t, off=0):
        value = self.keys.get(key)
        value = value[t] if isinstance(value, list) else value
        return off if value is None else value

    def rate(self, key, lot, t):
        arrival, age, _ = self.lots[lot]
        if not isinstance(value := self.keys.get(key), dict):
            return self.at(key, t)
        row = value["by_age"] if "by_age" in value else value["by_lot"][arrival]
        return row[min(age + t - arrival, len(row) - 1)]

    def turn(self, lot):
        arrival, age, last = self.lots[lot]
        born = arrival - age
        turns = {"fifo": (born,), "lifo": (-born,), "fefo": (last, born), "lefo": (-last, -born), None: ()}
        return turns[self.keys.get("order_of_use")]

    def floor(self, t):
        return self.at("safety_stock", t) if t >= self.keys.get("lead_time", 0) else 0

    def purchase(self, t, size):
        discounts = self.keys.get("discounts", {"kind": "", "breaks": []})
        billed, before = size, 0
        for start, off in discounts["breaks"]:
            if discounts["kind"] == "incremental":
                billed -= (off - before) * max(size - start, 0)
            elif size >= start - 1e-7:
                billed = size * (1 - off)
            before = off
        return self.at("unit_cost", t) * billed


def replay(instance, result, p=None):
    """The cost of a result's plan, found period by period. Asserts every rule on the way."""
    p = p or Problem(instance)
    demand = [own + use for own, use in zip(p.demand, p.use, strict=True)]
    slack = 2e-6 * max(*demand, *p.received, 1e-3)
    taken, thrown, served, cost, on_hand = defaultdict(float), defaultdict(float), [0.0] * p.n, 0.0, {}
    for lot, t, quantity in result["deliveries"]:
        taken[lot, max(t, p.lots[lot][0])] += quantity
        served[t] += quantity
        cost += quantity * sum(p.at("backlog_cost", k, inf) for k in range(t, p.lots[lot][0]))
    for lot, t, quantity in result["discards"]:
        thrown[lot, t] += quantity
    for t, size in enumerate(result["production"]):
        if size:
            assert t >= p.keys.get("lead_time", 0)
            assert p.at("min_lot", t) - slack <= size <= p.at("production_capacity", t, inf) + slack
            pack = p.keys.get("lot_multiple", size)
            assert abs(size - pack * round(size / pack)) <= slack
            cost += p.at("setup_cost", t) + p.purchase(t, size)
        on_hand |= {lot: q for lot, q in enumerate(result["production"] + p.received) if p.lots[lot][0] == t}
        assert served[t] <= demand[t] + slack
        assert sum(q for lot, due, q in result["deliveries"] if p.lots[lot][0] <= due == t) >= p.use[t] - slack
        if demand[t] - served[t] > (slack if p.at("lost_sale_cost", t, inf) == inf else 0):
            cost += (demand[t] - served[t]) * p.at("lost_sale_cost", t, inf)
        used = [p.turn(lot) for lot, due, q in result["deliveries"] if p.lots[lot][0] <= due == t and q > slack]
        for lot, quantity in on_hand.items():
            assert t > p.lots[lot][2] or quantity - taken[lot, t] <= slack or all(turn <= p.turn(lot) for turn in used)
        stock = 0.0
        for lot in list(on_hand):
            assert t <= p.lots[lot][2] or not taken[lot, t]
            left = on_hand.pop(lot) - taken.pop((lot, t), 0)
            gone = left if t >= p.lots[lot][2] else thrown[lot, t]
            assert t >= p.lots[lot][2] or not gone or p.keys.get("early_discard")
            assert min(left, left - gone) >= -slack
            left, decay = left - gone, p.rate("decay", lot, t)
            cost += p.rate("holding_cost", lot, t) * left + p.at("waste_cost", t) * (gone + decay * left)
            stock += left
            p.discarded[t] += gone
            if t < p.lots[lot][2]:
                on_hand[lot] = left * (1 - decay)
        assert stock <= p.at("storage_capacity", t, inf) + slack
        assert abs(stock - result["stock"][t]) <= slack + 1e-9 * stock
        if p.floor(t) - stock > (slack if p.at("shortfall_cost", t, inf) == inf else 0):
            cost += (p.floor(t) - stock) * p.at("shortfall_cost", t, inf)
    assert not any(taken.values())
    return cost


def brute_force(instance, all_open=False):
    """The optimum, or infinity: every choice of closed period, price tier or number of packs, each by an LP.

    With `all_open`, a period stays closed only where it must.
    """
    p = Problem(instance)
    solver = pywraplp.Solver.CreateSolver("GLOP")
    sizes, _, cost, cells = stock_balances(p, solver)
    best = inf
    choices = [lot_choices(p, t) for t in range(p.n)]
    for choice in product(*(each[all_open:] or each for each in choices)):
        total = cost
        for t, (low, high) in enumerate(choice):
            sizes[t].SetBounds(low, high)
            if high:
                inside = min(low + 1e-3, high)
                slope = (p.purchase(t, inside) - p.purchase(t, low)) / (inside - low) if inside > low else 0
                total = total + p.at("setup_cost", t) + p.purchase(t, low) + slope * (sizes[t] - low)
        solver.Minimize(total)
        best = _in_order(p, solver, cells, best)
    return best


def _in_order(p, solver, cells, best):
    """Where the LP uses a lot while one that goes before it is left, try both ways to mend that."""
    if solver.Solve() != solver.OPTIMAL or solver.Objective().Value() >= best:
        return best
    for (first, t, _, left), (second, same, used, _) in product(cells, cells if "order_of_use" in p.keys else ()):
        is_left = sum(each.solution_value() for each in left) > 1e-7
        if t == same and p.turn(first) < p.turn(second) and is_left and used.solution_value() > 1e-7:
            for closed in (left, [used]):
                before = [each.ub() for each in closed]
                for each in closed:
                    each.SetUb(0)
                best = _in_order(p, solver, cells, best)
                for each, most in zip(closed, before, strict=True):
                    each.SetUb(most)
            return best
    return solver.Objective().Value()


def lot_choices(p, t):
    least, most = p.at("min_lot", t), min(p.at("production_capacity", t, inf), 1e4)
    if t < p.keys.get("lead_time", 0):
        return [(0, 0)]
    if pack := p.keys.get("lot_multiple"):
        enough = min(most, 2.5 * (sum(p.demand) + 9) + 35 + pack + p.most_use)
        return [(0, 0)] + [(k * pack,) * 2 for k in range(1, int(enough / pack) + 1) if k * pack >= least]
    starts = [0] + [start for start, _ in p.keys.get("discounts", {}).get("breaks", ())]
    tiers = [(max(low, least), min(high, most)) for low, high in zip(starts, [*starts[1:], inf], strict=True)]
    return [(0, 0)] + [(low, high) for low, high in tiers if low <= high > 0]


def stock_balances(p, solver):
    def variable(most=inf):
        return solver.NumVar(0, most, "")

    sizes, cost = [variable() for _ in range(p.n)], variable(0)
    cells = []
    served, stock = ([variable(0) for _ in range(p.n)] for _ in range(2))
    for lot, (left, (arrival, _, last)) in enumerate(zip(sizes + p.received, p.lots, strict=True)):
        for t in range(arrival if last >= arrival else 0):
            if (waiting := sum(p.at("backlog_cost", k, inf) for k in range(t, arrival))) < inf:
                late = variable()
                served[t], left, cost = served[t] + late, left - late, cost + waiting * late
        for t in range(arrival, min(max(last, arrival), p.n - 1) + 1):
            used, kept = variable(inf if t <= last else 0), variable(inf if t < last else 0)
            gone, decay = variable(inf if t >= last or p.keys.get("early_discard") else 0), p.rate("decay", lot, t)
            solver.Add(used + gone + kept == left)
            p.discarded[t] += gone
            cells += [(lot, t, used, [gone, kept])] * (t <= last)
            served[t], stock[t], left = served[t] + used, stock[t] + kept, (1 - decay) * kept
            cost += p.rate("holding_cost", lot, t) * kept + p.at("waste_cost", t) * (gone + decay * kept)
    for t in range(p.n):
        prices = [p.at(key, t, inf) for key in ("lost_sale_cost", "shortfall_cost")]
        lost, short = (variable(inf if price < inf else 0) for price in prices)
        solver.Add(served[t] + lost == p.demand[t] + p.use[t])
        solver.Add(sum(used for _, when, used, _ in cells if when == t) + variable(0) >= p.use[t])
        solver.Add(stock[t] + short >= p.floor(t))
        solver.Add(stock[t] <= p.at("storage_capacity", t, 1e9))
        cost += sum(price * amount for price, amount in zip(prices, (lost, short), strict=True) if price < inf)
    return sizes, stock, cost, cells


def best_cut(instance):
    """The cheapest way to cut the horizon into runs, each served by its first period, by trying them all."""
    p, best = Problem(instance), inf
    for starts in product((True, False), repeat=p.n - 1):
        edges = [0, *(t for t, start in enumerate(starts, 1) if start), p.n]
        best = min(best, sum(_run_cost(p, first, stop) for first, stop in zip(edges, edges[1:], strict=False)))  # noqa: RUF007
    return best


def _run_cost(p, lot, stop):
    needed = cost = 0.0
    for t in range(stop - 1, lot - 1, -1):
        if needed and (p.rate("decay", lot, t) == 1 or t >= p.lots[lot][2]):
            return inf
        stock = needed and needed / (1 - p.rate("decay", lot, t))
        if stock > p.at("storage_capacity", t, inf) + 1e-9:
            return inf
        cost, needed = cost + stock * p.rate("holding_cost", lot, t), stock + p.demand[t]
    return cost + (needed > 0) * p.at("setup_cost", lot) + needed * p.at("unit_cost", lot)
