"""Adds a site's recipes and leftovers to its program, as rows that tie one item's quantities to another's."""

from collections.abc import Sequence

import numpy as np

from lotsizing.model.instance import tables_of
from lotsizing.model.site import Site, links_of
from lotsizing.planning.lp.builder import Terms
from lotsizing.planning.lp.item_block import ItemBlock
from lotsizing.planning.lp.rules import lost_sales, require_demand


def add_links(site: Site, items: Sequence[ItemBlock]) -> None:
    links = links_of(site)
    for row, item in enumerate(items):
        if own := item.scope.own:
            used = [_used_by(items[parent]).times(-amount) for parent, amount in links.parents[row]]
            scale = np.minimum(item.instance.demand, item.instance.scale)
            require_demand(item.block, own.demand, scale, Terms.sum(item.flows.served, *used))
            if used and "backlog_cost" in own.rules:
                _only_own_demand_waits(item)
            if sources := links.sources[row]:
                _add_leftovers(item, [items[source].flows.discarded.times(amount) for source, amount in sources])


def _used_by(parent: ItemBlock) -> Terms:
    """Its lots, by the period in which they use their ingredients."""
    return parent.made._replace(row=np.maximum(parent.instance.order_periods, 0)[parent.made.row])


def _only_own_demand_waits(item: ItemBlock) -> None:
    lot, period, column = item.flows.taken
    is_late = tables_of(item.instance).arrival[lot] > period
    unmet = Terms.sum(Terms.of(period[is_late], column[is_late]), lost_sales(item.block))
    own, may_wait = item.scope.own or item.instance, np.isfinite(item.instance.backlog_cost)
    item.block.builder.require(unmet, -np.inf, own.demand, item.instance.scale, may_wait)


def _add_leftovers(item: ItemBlock, discarded: Sequence[Terms]) -> None:
    """The last `n` lots of an item are its leftovers. Each is as large as the discards of the period before."""
    n, lots = item.instance.n, len(tables_of(item.instance).arrival)
    thrown = Terms.sum(*discarded).below(n - 1)
    balance = Terms.sum(item.flows.size, thrown._replace(row=thrown.row + lots - n + 1).times(-1.0))
    item.block.builder.require(balance, 0.0, 0.0, item.instance.scale, np.arange(lots) > lots - n)
