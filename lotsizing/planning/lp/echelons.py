"""Valid inequalities that tie an ingredient's setups to the final demand that it goes into.

An ingredient's own routes are limited only by the most that its parents could ask for, so a tiny setup would let much
through. But each sale takes a known quantity of it, from a lot that is not older than the shelf lives on the way add
up to. So the sales are assigned to those lots once more, as in facility location on echelon demand (Clark and Scarf
1960; Krarup and Bilde 1977). Decay only makes a lot serve less, so leaving it out cuts off no plan.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotsizing.model.arrays import Floats, Ints, spans
from lotsizing.model.instance import tables_of
from lotsizing.model.site import Site, links_of
from lotsizing.model.site_solution import SiteSolution
from lotsizing.planning.lp.builder import Block, Builder, Terms
from lotsizing.planning.lp.item_block import ItemBlock
from lotsizing.planning.lp.rules import lost_sales

_WIDEST = 40
"""An item whose lots could serve a sale over more periods gets none of these rows: they would be many, and weak."""


class _Echelon(NamedTuple):
    """An item, and all that is made from it."""

    amounts: dict[int, float]
    """By position: how much of the item is in one unit of that one."""
    soonest: int
    """The fewest periods from a lot's arrival to a sale. Likewise the most."""
    latest: int


def add_echelons(builder: Builder, site: Site, items: Sequence[ItemBlock]) -> dict[int, Block]:
    """Returns the blocks by item. Their readers take a `SiteSolution`."""
    links, echelons, blocks = links_of(site), dict[int, _Echelon](), dict[int, Block]()
    for row in links.order:
        item, amounts = site.items[row], {row: 1.0}
        lags = [(0, 0)] * bool(item.demand.any() or not links.parents[row])
        for parent, amount in links.parents[row]:
            leads, above = np.arange(site.n) - site.items[parent].order_periods, echelons[parent]
            lags.append((above.soonest + int(leads.min()), above.latest + int(leads.max())))
            for other, share in above.amounts.items():
                amounts[other] = amounts.get(other, 0.0) + amount * share
        soonest, latest = min(lag[0] for lag in lags), max(lag[1] for lag in lags) + item.lots.width - 1
        echelons[row] = echelon = _Echelon(amounts, soonest, latest)
        has_setups = item.setup_cost.any() or any(each.kind != "store" for each in site.shared_by(item.name))
        if links.parents[row] and has_setups and min(latest - soonest, site.n) <= _WIDEST:
            _add_rows(blocks.setdefault(row, Block(builder)), site, items, row, echelon)
    return blocks


def _add_rows(block: Block, site: Site, items: Sequence[ItemBlock], row: int, echelon: _Echelon) -> None:
    """A sale may also come from receipts or leftovers on any level, as far as there are any. Late sales don't count."""
    item, n, scale = items[row], site.n, items[row].instance.scale
    weights = {at: amount * np.isinf(site.items[at].backlog_cost) for at, amount in echelon.amounts.items()}
    needed = np.sum([weight * site.items[at].demand for at, weight in weights.items()], axis=0)
    periods = np.arange(n)
    t, back = spans(np.clip(np.minimum(periods, echelon.latest) - echelon.soonest + 1, 0, None) * (needed > 0))
    lot = t - echelon.soonest - back

    def assigned(plan: SiteSolution) -> tuple[Floats, Floats]:
        sold = needed - np.sum([weight * plan.items[at].lost for at, weight in weights.items()], axis=0)
        return _oldest_first(lot, t, plan.production[row], np.maximum(sold, 0.0))

    columns = block.add(
        "share", lot, t, most=needed[t], unit=needed[t], gate=item.setups[lot], read=lambda plan: assigned(plan)[0]
    )
    served = [Terms.of(t, columns)]
    for at, weight in weights.items():
        lost = lost_sales(items[at].block)
        served.append(lost.times(weight[lost.row]))
    if supplies := [
        _receipts(items[at]).times(-amount) for at, amount in echelon.amounts.items() if items[at].instance.receipts
    ]:
        free = block.add("supplied", -1, periods, most=needed, unit=scale, read=lambda plan: assigned(plan)[1])
        served.append(Terms.of(periods, free))
        block.builder.require(
            Terms.sum(Terms.of(0 * periods, free), *supplies), -np.inf, 0.0, scale, np.ones(1, dtype=bool)
        )
    block.builder.require(Terms.sum(*served), needed, np.inf, needed, needed > 0)
    block.builder.require(Terms.sum(Terms.of(lot, columns), item.made.times(-1.0)), -np.inf, 0.0, scale, periods >= 0)


def _receipts(item: ItemBlock) -> Terms:
    """One expression: all its receipts and leftovers."""
    size = item.flows.size
    own = (size.row >= item.instance.n) & (size.row < len(tables_of(item.instance).arrival))
    return Terms(0 * size.row[own], size.column[own], size.value[own])


def _oldest_first(lot: Ints, period: Ints, sizes: Floats, sold: Floats) -> tuple[Floats, Floats]:
    """How much each pair of a lot and a period carries if the oldest lot serves first, and what each period lacks."""
    left, lacking, carried = sizes.copy(), sold.copy(), np.zeros(len(lot))
    for at in np.lexsort((lot, period)).tolist():
        carried[at] = taken = min(left[lot[at]], lacking[period[at]])
        left[lot[at]] -= taken
        lacking[period[at]] -= taken
    return carried, lacking
