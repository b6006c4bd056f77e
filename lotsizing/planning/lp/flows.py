"""Two formulations of how goods flow from lots to demands. `rules.py` adds the same constraints on top of either.

They are facility location (Krarup and Bilde 1977) and the stock balances of model P (Padilla 2019).
"""

from typing import NamedTuple

import numpy as np

from lotsizing.model.arrays import Floats, Ints, spans, totals
from lotsizing.model.instance import tables_of
from lotsizing.model.lot_uses import DELIVER, DISCARD, KEEP
from lotsizing.planning.lp.builder import Block, Terms
from lotsizing.planning.lp.routes import Routes, best_price
from lotsizing.planning.lp.scope import Scope


class LotColumns(NamedTuple):
    """Columns, each with a lot and a period that it concerns."""

    lot: Ints
    period: Ints
    column: Ints


class Expressions(NamedTuple):
    """The linear expressions that the rules constrain, whichever formulation wrote them."""

    size: Terms
    """By lot: its quantity on arrival."""
    served: Terms
    """By period: the demand that is delivered."""
    stock: Terms
    """By period."""
    largest: Floats
    """By lot: a size that it need not exceed."""
    taken: LotColumns
    """The deliveries."""
    left: LotColumns
    """Only under an order of use: a column that is above 0 leaves some of the lot after that period's demand."""
    discarded: Terms
    """By period."""


def facility_location(block: Block, scope: Scope, routes: Routes) -> Expressions:
    """A column for each route, as a share of its limit. Stock is what the routes still have under way."""
    instance = scope.instance
    delivers = routes.use == DELIVER
    unit = np.where(delivers & (scope.own is None), routes.most, np.minimum(routes.most, instance.scale))
    gate = _gates(block, scope)[routes.lot]
    column = block.add("route", routes.lot, routes.period, most=routes.most, cost=routes.cost, unit=unit, gate=gate)
    served = Terms.of(routes.period[delivers], column[delivers])

    route, age = spans(routes.stocked * scope.tracks_stock)
    lot = routes.lot[route]
    if instance.receipts:
        made = lot < instance.n
        survival = np.empty(len(lot))
        survival[made] = instance.lots.survival[lot[made], age[made]]
        survival[~made] = instance.receipt_lots.survival[lot[~made] - instance.n, age[~made]]
    else:
        survival = instance.lots.survival[lot, age]
    stock = Terms(tables_of(instance).arrival[lot] + age, column[route], routes.claim[route] * survival)
    if scope.aggregates:
        more_served, more_stock = _aggregates(block, scope)
        served, stock = Terms.sum(served, more_served), Terms.sum(stock, more_stock)
    route, age = spans((routes.stocked + ~delivers) * bool(instance.order_of_use))
    left = LotColumns(routes.lot[route], tables_of(instance).arrival[routes.lot[route]] + age, column[route])
    taken = LotColumns(routes.lot[delivers], routes.period[delivers], column[delivers])
    size, discarded = Terms(routes.lot, column, routes.claim), _discarded(scope, routes, column)
    return Expressions(size, served, stock, _largest(scope, routes), taken, left, discarded)


def _discarded(scope: Scope, routes: Routes, column: Ints) -> Terms:
    """What is thrown away early, and what survives of a lot that is kept until it expires."""
    share = (routes.use == DISCARD).astype(np.float64)
    for lots in tables_of(scope.instance).all_lots if scope.is_outlet else ():
        row = routes.lot - lots.first
        kept = np.flatnonzero((routes.use == KEEP) & (row >= 0) & (row < len(lots.arrival)))
        row = row[kept]
        share[kept] = lots.expires[row] * lots.survival[row, np.minimum(lots.stocked[row], lots.width - 1)]
    return Terms(routes.period[share > 0], column[share > 0], share[share > 0])


def _aggregates(block: Block, scope: Scope) -> tuple[Terms, Terms]:
    """For each period, one column for all lots too old for the scope, and one for all that are too late.

    Each is as cheap as the cheapest of them, takes no more room than any, and needs no setup.
    """
    instance = scope.instance
    old = np.flatnonzero((scope.earliest > scope.oldest_usable) & (instance.demand > 0))
    ages = old - scope.earliest[old] + 1
    late = np.flatnonzero((scope.latest < scope.longest_wait) & (instance.demand > 0))
    waited = tables_of(instance).backlog_before[:-1]
    cheapest_after = np.minimum.accumulate((instance.unit_cost + waited)[::-1])[::-1]
    period = np.concatenate([old, late])
    cost = np.append(
        instance.lots.cheapest_cost[old - ages, ages], cheapest_after[scope.latest[late] + 1] - waited[late]
    )
    demand = instance.demand[period]
    cost = np.minimum(cost, 1e3 * min(scope.ceiling, 1e100) / demand)
    column = block.add("distant", -1, period, most=demand, cost=cost, unit=demand)
    which, back = spans(ages * scope.tracks_stock)
    return Terms.of(period, column), Terms.of(old[which] - 1 - back, column[which])


def stock_balances(block: Block, scope: Scope, routes: Routes) -> Expressions:
    """Model P of the thesis: each lot has a size, and a stock that is balanced period by period.

    Its big-M holds under decay. It is all that the lot could be asked for, counted on arrival; or else the whole
    demand and a full store, if that is less.
    """
    instance, scale, tables = scope.instance, scope.instance.scale, tables_of(scope.instance)
    largest = _largest(scope, routes)
    periods = np.arange(instance.n)
    at_once = instance.demand.sum() + instance.storage_capacity + scope.threshold
    if not scope.is_outlet:
        largest[periods] = np.minimum(largest[periods], at_once)
    lots = np.arange(len(largest))
    price = np.append(best_price(instance), np.zeros(len(instance.receipts)))
    made = block.add("make", lots, tables.arrival, most=largest, cost=price, unit=scale, gate=_gates(block, scope))

    lives = np.concatenate([np.maximum(table.life, 1) for table in tables.all_lots])
    first_row = np.cumsum(lives) - lives
    routes = routes.where(routes.use == DELIVER)
    waiting = tables.waiting_cost(routes.period, np.maximum(tables.arrival[routes.lot], routes.period))
    sent = block.add(
        "deliver", routes.lot, routes.period, most=instance.demand[routes.period], cost=waiting, unit=scale
    )
    balance = [Terms.of(first_row, made, -1.0), Terms.of(first_row[routes.lot] + routes.stocked, sent)]
    stock, left, discarded = [], [], []
    for table in tables.all_lots:
        row, age = spans(np.maximum(table.life, 1))
        lot = row + table.first
        period = periods[table.arrival[row] + age]
        decay = table.decay[row, age]
        at = first_row[lot] + age
        waste = instance.waste_cost[period]
        stays = age < table.stocked[row]
        cost = table.holding_cost[row, age] + decay * waste
        held = block.add("hold", lot[stays], period[stays], most=largest[lot[stays]], cost=cost[stays], unit=scale)
        carried = (age + 1 < table.life[row])[stays]
        balance.append(Terms.of(at[stays], held))
        balance.append(Terms.of(at[stays][carried] + 1, held[carried], decay[stays][carried] - 1))
        stock.append(Terms.of(period[stays], held))
        goes = ~stays | instance.early_discard
        gone = block.add("discard", lot[goes], period[goes], most=largest[lot[goes]], cost=waste[goes], unit=scale)
        balance.append(Terms.of(at[goes], gone))
        discarded.append(Terms.of(period[goes], gone))
        left += [LotColumns(lot[stays], period[stays], held), LotColumns(lot[goes], period[goes], gone)]
    block.builder.require(Terms.sum(*balance), 0.0, 0.0, scale, np.ones(lives.sum(), dtype=bool))
    marked = LotColumns(routes.lot, routes.period, sent), LotColumns(*map(np.concatenate, zip(*left, strict=True)))
    served = Terms.of(routes.period, sent)
    return Expressions(Terms.of(lots, made), served, Terms.sum(*stock), largest, *marked, Terms.sum(*discarded))


def _gates(block: Block, scope: Scope) -> Ints:
    """By lot: the column of its setup. A receipt needs none."""
    return np.append(block.find("setup"), np.full(len(scope.instance.receipts), -1))


def _largest(scope: Scope, routes: Routes) -> Floats:
    instance, tables = scope.instance, tables_of(scope.instance)
    asked = totals(routes.lot, routes.claim * routes.most, len(tables.arrival))[: instance.n]
    return np.append(np.minimum(asked, instance.largest_lot), tables.received)
