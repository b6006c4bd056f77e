"""Writes an item's rules as constraints of its program. A new rule is added here, and every oracle then honours it."""

from typing import NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.model.flows import Flows
from lotsizing.model.instance import Instance, tables_of
from lotsizing.planning.lp.builder import Block, Builder, Terms
from lotsizing.planning.lp.flows import Expressions
from lotsizing.planning.lp.order_of_use import add_order_of_use
from lotsizing.planning.lp.scope import Scope


class PlanTotals(NamedTuple):
    """What a given plan makes, holds and loses in each period. The columns below read their values from it."""

    production: Floats
    stock: Floats
    lost: Floats
    deliveries: Flows | None = None


def add_setups(block: Block, scope: Scope) -> None:
    instance = scope.instance
    periods = np.arange(scope.instance.n)
    possible = (instance.largest_lot > 0) & (instance.setup_cost <= scope.ceiling * (1 + tolerances.OPTIMAL))
    most = possible if scope.sizes is None else scope.sizes > 0
    cost = instance.setup_cost * most
    block.add("setup", periods, periods, most=most, cost=cost, integer=True, read=lambda plan: plan.production > 0)


def add_rules(block: Block, scope: Scope, flows: Expressions) -> None:
    instance = scope.instance
    add_lost_sales(block, scope.own or instance)
    if scope.own is None:  # Otherwise recipes add to it, in `linking.py`.
        require_demand(block, instance.demand, instance.demand, flows.served)
    storage = instance.storage_capacity
    scale = np.where(storage > 0, np.minimum(storage, instance.scale), instance.scale)
    block.builder.require(flows.stock, -np.inf, storage, scale, np.isfinite(storage))
    if "safety_stock" in instance.rules:
        _safety_stock(block, instance, flows.stock)
    if instance.receipts or scope.sizes is not None:
        given = np.zeros(len(tables_of(instance).arrival))  # Leftovers, which come last, are not given.
        given[: instance.n] = 0.0 if scope.sizes is None else scope.sizes
        received = tables_of(scope.own or instance).received
        given[instance.n : instance.n + len(received)] = received
        block.builder.require(flows.size, given, given, instance.scale, given > tolerances.DUST * instance.scale)
    if scope.sizes is None and instance.rules & {"production_capacity", "min_lot", "lot_multiple", "discounts"}:
        size = flows.size.below(instance.n)
        largest = flows.largest[: instance.n]
        _lot_limits(block, instance, size, largest)
        if pack := instance.lot_multiple:
            _packs(block, instance, size, largest, pack)
        if instance.discounts:
            _tiers(block, instance, size, largest, *instance.discounts.tiers())
    if instance.order_of_use:
        add_order_of_use(block, scope, flows, instance.order_of_use)


def add_lost_sales(block: Block, instance: Instance) -> None:
    if "lost_sale_cost" in instance.rules:
        demand = instance.demand
        t = np.flatnonzero(np.isfinite(instance.lost_sale_cost) & (demand > 0))
        cost = instance.lost_sale_cost[t]
        block.add("lose", -1, t, most=demand[t], cost=cost, unit=demand[t], read=lambda plan: plan.lost[t])


def lost_sales(block: Block) -> Terms:
    """By period."""
    return Terms.of(block.periods("lose"), block.find("lose"))


def require_demand(block: Block, demand: Floats, scale: Floats, served: Terms) -> None:
    """Each period's demand is served or lost. A period whose `scale` is 0 has nothing to serve."""
    block.builder.require(Terms.sum(served, lost_sales(block)), demand, demand, scale, scale > 0)


def _safety_stock(block: Block, instance: Instance, stock: Terms) -> None:
    floor = instance.least_stock
    t = np.flatnonzero(np.isfinite(instance.shortfall_cost) & (floor > 0))

    def read(plan: PlanTotals) -> Floats:
        return np.maximum(floor - plan.stock, 0.0)[t]

    short = block.add("short", -1, t, most=floor[t], cost=instance.shortfall_cost[t], unit=floor[t], read=read)
    scale = np.minimum(floor, instance.scale)
    block.builder.require(Terms.sum(stock, Terms.of(t, short)), floor, np.inf, scale, floor > 0)


def _lot_limits(block: Block, instance: Instance, size: Terms, largest: Floats) -> None:
    periods = np.arange(instance.n)
    setups = block.find("setup")
    scale = instance.scale
    capped = (largest >= instance.largest_lot) & (largest > 0)
    block.builder.require(Terms.sum(size, Terms.of(periods, setups, -largest)), -np.inf, 0.0, scale, capped)
    least = instance.smallest_lot
    block.builder.require(Terms.sum(size, Terms.of(periods, setups, -least)), 0.0, np.inf, scale, least > 0)


def _packs(block: Block, instance: Instance, size: Terms, largest: Floats, pack: float) -> None:
    t = np.arange(instance.n)
    most = np.floor(largest / pack + tolerances.OPTIMAL)
    packs = block.add("packs", t, t, most=most, integer=True, read=lambda plan: np.round(plan.production / pack))
    block.builder.require(Terms.sum(size, Terms.of(t, packs, -pack)), 0.0, 0.0, instance.scale, _all(t))


def _tiers(
    block: Block, instance: Instance, size: Terms, largest: Floats, start: Floats, slope: Floats, base: Floats
) -> None:
    """A lot that is set up lies in one tier, and pays what that tier costs above the deepest discount."""
    scale = instance.scale
    periods = np.arange(instance.n)
    setups = block.find("setup")
    t, tier = np.nonzero((start <= largest[:, None] + tolerances.QUANTITY * scale) & (largest[:, None] > 0))
    low = start[tier]
    price = instance.unit_cost[t]
    each = np.arange(len(t))
    high = np.maximum(np.minimum(np.append(start[1:], np.inf)[tier], largest[t]), low)
    if pack := instance.lot_multiple:
        low, high = (pack * np.ceil(low / pack - tolerances.DUST), pack * np.floor(high / pack + tolerances.OPTIMAL))

    def is_in(plan: PlanTotals) -> Flags:
        reached = np.searchsorted(start, plan.production + tolerances.QUANTITY * scale, side="right") - 1
        return (reached[t] == tier) & (plan.production[t] > 0)

    chosen = block.add("tier", t, t, most=1.0, cost=price * base[tier], integer=True, read=is_in)
    extra = price * (slope[tier] - slope[-1])
    bought = block.add(
        "buy", t, t, most=high, cost=extra, unit=scale, read=lambda plan: plan.production[t] * is_in(plan)
    )
    require = block.builder.require
    require(Terms.sum(Terms.of(t, chosen), Terms.of(periods, setups, -1.0)), 0.0, 0.0, 1.0, largest > 0)
    require(Terms.sum(size, Terms.of(t, bought, -1.0)), 0.0, 0.0, scale, largest > 0)
    require(Terms.sum(Terms.of(each, bought), Terms.of(each, chosen, -low)), 0.0, np.inf, scale, low > 0)
    require(Terms.sum(Terms.of(each, bought), Terms.of(each, chosen, -high)), -np.inf, 0.0, scale, _all(t))


def add_links(builder: Builder) -> None:
    """No goods without a setup: in all blocks, a column is 0 unless its gate is 1."""
    columns = builder.columns()
    gated = np.flatnonzero((columns.gate >= 0) & (columns.most > 0))
    each = np.arange(len(gated))
    most = columns.most[gated]
    terms = Terms.sum(Terms.of(each, gated), Terms.of(each, columns.gate[gated], -most))
    builder.require(terms, -np.inf, 0.0, columns.unit[gated], _all(gated))


def _all(rows: Ints) -> Flags:
    return np.ones(len(rows), dtype=bool)
