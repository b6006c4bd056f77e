"""Writes an order of use, such as first in, first out, as constraints of an item's program.

Each period has a binary switch for each rank (turn) in the order that a lot on hand can have. A lot can only serve the
period if the switches up to its rank are on. A switch that is on leaves nothing of the lots that rank before it.
"""

from typing import Any

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Ints, spans
from lotsizing.model.instance import tables_of
from lotsizing.planning.lp.builder import Block, Terms
from lotsizing.planning.lp.flows import Expressions
from lotsizing.planning.lp.scope import Scope


def add_order_of_use(block: Block, scope: Scope, flows: Expressions, order: str) -> None:
    instance, tables = scope.instance, tables_of(scope.instance)
    ranks = tables.ranks(order)
    stride = int(ranks.max()) + 2
    turns = _turns(scope, ranks, stride)
    period = turns // stride
    demand = instance.demand[turns // stride]

    def is_reached(plan: Any) -> Flags:
        lot, t, quantity = plan.deliveries
        used = (tables.arrival[lot] <= t) & (quantity > tolerances.QUANTITY * instance.scale)
        last = np.full(instance.n, -1)
        np.maximum.at(last, t[used], ranks[lot[used]])
        return turns % stride <= last[period]

    switch = block.add("turn", -1, period, most=1.0, integer=True, read=is_reached)
    every = np.ones(len(turns), dtype=bool)

    lot, t, column = (field[tables.arrival[flows.taken.lot] <= flows.taken.period] for field in flows.taken)
    first = np.searchsorted(turns, t * stride)
    which, step = spans(np.searchsorted(turns, t * stride + ranks[lot], side="right") - first)
    served = Terms.sum(Terms.of(first[which] + step, column[which]), Terms.of(np.arange(len(turns)), switch, -demand))
    block.builder.require(served, -np.inf, 0.0, np.minimum(demand, instance.scale), every)

    lot, t, column = flows.left
    after = np.searchsorted(turns, t * stride + ranks[lot], side="right")
    columns = block.builder.columns()
    binds = (np.append(period, -1)[after] == t) & (t <= tables.usable_until[lot]) & (columns.most[column] > 0)
    column = column[binds]
    after = after[binds]
    each = np.arange(binds.sum())
    most = columns.most[column]
    left = Terms.sum(Terms.of(each, column), Terms.of(each, switch[after], most))
    block.builder.require(left, -np.inf, most, columns.unit[column], each >= 0)


def _turns(scope: Scope, ranks: Ints, stride: int) -> Ints:
    """`period * stride + rank` of each lot that may serve a period. They are the same in every formulation."""
    instance, tables = scope.instance, tables_of(scope.instance)
    period, offset = spans(np.arange(instance.n) - scope.earliest + 1)
    lot = scope.earliest[period] + offset
    possible = (instance.largest_lot if scope.sizes is None else scope.sizes)[lot] > 0
    receipt, age = spans(np.maximum(tables.usable_until - tables.arrival + 1, 0)[instance.n :])
    lot = np.append(lot[possible], instance.n + receipt)
    period = np.append(period[possible], tables.arrival[instance.n + receipt] + age)
    return np.unique((period * stride + ranks[lot])[instance.demand[period] > 0])
