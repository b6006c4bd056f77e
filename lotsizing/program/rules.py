"""The rules of the model as rows and columns. A new rule is added here, and every oracle then honours it."""

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.model.instance import Instance
from lotsizing.program.builder import Builder, Facts, Terms
from lotsizing.program.flows import Expressions
from lotsizing.program.scope import Scope


def add_setups(builder: Builder, scope: Scope) -> None:
    instance, periods = scope.instance, np.arange(scope.instance.n)
    possible = (instance.largest_lot > 0) & (instance.setup_cost <= scope.ceiling * (1 + tolerances.OPTIMAL))
    most = possible if scope.sizes is None else scope.sizes > 0
    cost = instance.setup_cost * most
    builder.add("setup", periods, periods, most=most, cost=cost, integer=True, read=lambda plan: plan.production > 0)


def add_rules(builder: Builder, scope: Scope, flows: Expressions) -> None:
    instance = scope.instance
    _demand(builder, instance, flows.served)
    storage = instance.storage_capacity
    scale = np.where(storage > 0, np.minimum(storage, instance.scale), instance.scale)
    builder.require(flows.stock, -np.inf, storage, scale, np.isfinite(storage))
    if "safety_stock" in instance.rules:
        _safety_stock(builder, instance, flows.stock)
    if instance.receipts or scope.sizes is not None:
        made = np.zeros(instance.n) if scope.sizes is None else scope.sizes
        given = np.append(made, instance._received)
        builder.require(flows.size, given, given, instance.scale, given > tolerances.DUST * instance.scale)
    if scope.sizes is None and instance.rules & {
        "production_capacity",
        "min_lot",
        "lot_multiple",
        "discounts",
    }:
        size = Terms(*(field[flows.size.row < instance.n] for field in flows.size))  # type: ignore[arg-type]
        largest = flows.largest[: instance.n]
        _lot_limits(builder, instance, size, largest)
        if pack := instance.lot_multiple:
            _packs(builder, instance, size, largest, pack)
        if instance.discounts:
            _tiers(builder, instance, size, largest, *instance.discounts.tiers())


def _demand(builder: Builder, instance: Instance, served: Terms) -> None:
    demand = instance.demand
    if "lost_sale_cost" in instance.rules:
        t = np.flatnonzero(np.isfinite(instance.lost_sale_cost) & (demand > 0))
        cost = instance.lost_sale_cost[t]
        lost = builder.add("lose", -1, t, most=demand[t], cost=cost, unit=demand[t], read=lambda plan: plan.lost[t])
        served = Terms.sum(served, Terms.of(t, lost))
    builder.require(served, demand, demand, demand, demand > 0)


def _safety_stock(builder: Builder, instance: Instance, stock: Terms) -> None:
    floor = instance.least_stock
    t = np.flatnonzero(np.isfinite(instance.shortfall_cost) & (floor > 0))

    def read(plan: Facts) -> Floats:
        return np.maximum(floor - plan.stock, 0.0)[t]

    short = builder.add("short", -1, t, most=floor[t], cost=instance.shortfall_cost[t], unit=floor[t], read=read)
    builder.require(Terms.sum(stock, Terms.of(t, short)), floor, np.inf, np.minimum(floor, instance.scale), floor > 0)


def _lot_limits(builder: Builder, instance: Instance, size: Terms, largest: Floats) -> None:
    setups, scale = np.arange(instance.n), instance.scale
    capped = (largest >= instance.largest_lot) & (largest > 0)
    builder.require(Terms.sum(size, Terms.of(setups, setups, -largest)), -np.inf, 0.0, scale, capped)
    least = instance.smallest_lot
    builder.require(Terms.sum(size, Terms.of(setups, setups, -least)), 0.0, np.inf, scale, least > 0)


def _packs(builder: Builder, instance: Instance, size: Terms, largest: Floats, pack: float) -> None:
    t = np.arange(instance.n)
    most = np.floor(largest / pack + tolerances.OPTIMAL)
    packs = builder.add("packs", t, t, most=most, integer=True, read=lambda plan: np.round(plan.production / pack))
    builder.require(Terms.sum(size, Terms.of(t, packs, -pack)), 0.0, 0.0, instance.scale, _all(t))


def _tiers(
    builder: Builder,
    instance: Instance,
    size: Terms,
    largest: Floats,
    start: Floats,
    slope: Floats,
    base: Floats,
) -> None:
    """A lot that is set up lies in one tier, and pays what that tier costs above the deepest discount."""
    scale, periods = instance.scale, np.arange(instance.n)
    t, tier = np.nonzero((start <= largest[:, None] + tolerances.QUANTITY * scale) & (largest[:, None] > 0))
    low, price, each = start[tier], instance.unit_cost[t], np.arange(len(t))
    high = np.maximum(np.minimum(np.append(start[1:], np.inf)[tier], largest[t]), low)
    if pack := instance.lot_multiple:
        low, high = (
            pack * np.ceil(low / pack - tolerances.DUST),
            pack * np.floor(high / pack + tolerances.OPTIMAL),
        )

    def is_in(plan: Facts) -> Flags:
        reached = np.searchsorted(start, plan.production + tolerances.QUANTITY * scale, side="right") - 1
        return (reached[t] == tier) & (plan.production[t] > 0)

    chosen = builder.add("tier", t, t, most=1.0, cost=price * base[tier], integer=True, read=is_in)
    extra = price * (slope[tier] - slope[-1])
    bought = builder.add(
        "buy", t, t, most=high, cost=extra, unit=scale, read=lambda plan: plan.production[t] * is_in(plan)
    )
    builder.require(Terms.sum(Terms.of(t, chosen), Terms.of(periods, periods, -1.0)), 0.0, 0.0, 1.0, largest > 0)
    builder.require(Terms.sum(size, Terms.of(t, bought, -1.0)), 0.0, 0.0, scale, largest > 0)
    builder.require(Terms.sum(Terms.of(each, bought), Terms.of(each, chosen, -low)), 0.0, np.inf, scale, low > 0)
    builder.require(Terms.sum(Terms.of(each, bought), Terms.of(each, chosen, -high)), -np.inf, 0.0, scale, _all(t))


def add_links(builder: Builder) -> None:
    """No goods without a setup."""
    columns = builder.columns()
    gated = np.flatnonzero(columns.gated & (columns.most > 0))
    each, most = np.arange(len(gated)), columns.most[gated]
    terms = Terms.sum(Terms.of(each, gated), Terms.of(each, columns.lot[gated], -most))
    builder.require(terms, -np.inf, 0.0, columns.unit[gated], _all(gated))


def _all(rows: Ints) -> Flags:
    return np.ones(len(rows), dtype=bool)
