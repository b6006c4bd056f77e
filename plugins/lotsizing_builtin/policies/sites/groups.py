"""A site's terms as its policies need them: who comes together, how often, and with how much room."""

from dataclasses import dataclass
from math import ceil, inf, sqrt
from typing import Any

import numpy as np

from lotsizing import Instance, SiteState
from lotsizing_builtin.policies.shelves import Terms

LONGEST_CYCLE = 28
_FETCHED = 160
_GOOD_FOR = 28
"""Periods after which the terms are fetched, and the rough figures found, anew."""
_STAGGERED = 1.3
"""Suppliers that come on different days can each use more than their share of a store."""


@dataclass
class Member:
    item: Instance
    bare: Terms
    """Without the prices of a lost sale and of a low stock, which depend on when the next delivery comes."""
    mean: float
    own_cycle: float
    """The periods between its orders if only its own setup cost counted."""
    room: float = inf
    """The stock that it can count on, of its own storage and of what it shares."""
    largest: float = inf
    margin: float = 0.0
    """Under a service level: what a lost sale is taken to cost beyond the unit's price. 0 until it is found."""


@dataclass
class Group:
    """The items of one supplier, or one item that has none."""

    supplier: Any
    members: list[Member]
    cycle: float
    """About how many periods pass between two deliveries."""
    longest: int
    """The most that are worth a look."""
    is_open: np.ndarray


class Layout:
    """Periods count from `first`, which lies a little before the day on which it was made."""

    def __init__(self, state: SiteState) -> None:
        today = next(iter(state.items.values())).today
        back = min(today, 30)  # The lots on hand have the rates of the periods in which they came.
        self.site, self.first, self._made = state.terms(-back, state.arrives + _FETCHED), today - back, today
        self._arrives = state.arrives
        self.members = {
            item.name: _member(item, float(state.items[item.name].scenarios(14, 64).mean())) for item in self.site.items
        }
        suppliers = [supplier for supplier in self.site.suppliers if supplier.binds]
        supplied = {name for supplier in suppliers for name in supplier.items}
        self.groups = [_group(each, [self.members[name] for name in each.items]) for each in suppliers]
        self.groups += [_group(None, [member]) for name, member in self.members.items() if name not in supplied]
        self._share_limits()

    def suits(self, state: SiteState) -> bool:
        today = next(iter(state.items.values())).today
        is_young = today < 14 or not all(member.mean for member in self.members.values())
        return today < self._made + (3 if is_young else _GOOD_FOR) and state.arrives <= self._arrives + 14

    def _share_limits(self) -> None:
        """In proportion to what each item would take up if nothing were short."""
        group_of = {member.item.name: group for group in self.groups for member in group.members}
        for limit in filter(lambda each: each.binds, self.site.limits):
            members = [self.members[name] for name in limit.items]
            lots = np.array([_usual_lot(member, group_of[member.item.name]) for member in members])
            groups = {id(group_of[name]) for name in limit.items}
            capacity = float(np.median(limit.capacity[limit.capacity > 0])) if limit.capacity.any() else 0.0
            uses = (limit.per_stock + limit.per_unit) * lots + limit.per_lot
            if limit.kind == "line" and len(groups) > 1:  # A lot takes it up on one day of its cycle only.
                uses = uses / [group_of[name].cycle for name in limit.items]
            wanted = float(uses.sum())
            share = capacity * (_STAGGERED if len(groups) > 1 else 1.0) / max(wanted, 1e-30)
            for member, lot, is_stored, is_made in zip(members, lots, limit.per_stock, limit.per_unit, strict=True):
                member.room = min(member.room, share * lot) if is_stored else member.room
                member.largest = min(member.largest, share * lot) if is_made else member.largest


def _keeping(item: Instance) -> float:
    """What one unit costs to keep for a period."""
    lots = item.lots
    return float(lots.holding_cost[0, :4].mean() + lots.decay[0, :4].mean() * (item.unit_cost[0] + item.waste_cost[0]))


def _life(item: Instance) -> float:
    return min(item.shelf_life or inf, 2 * LONGEST_CYCLE)


def _member(item: Instance, mean: float) -> Member:
    bare = Terms(item.replace(lost_sale_cost=None, safety_stock=None, shortfall_cost=None))
    economic = sqrt(2 * item.setup_cost.mean() / max(_keeping(item) * mean, 1e-30))
    cycle = min(max(economic, item.smallest_lot.max() / max(mean, 1e-30)), 0.8 * _life(item), LONGEST_CYCLE)
    return Member(item, bare, mean, cycle)


def _group(supplier: Any, members: list[Member]) -> Group:
    is_open = np.any([member.bare.may_arrive for member in members], axis=0)
    weights = np.array([member.item.unit_cost.mean() * member.mean for member in members]) + 1e-30
    life = float(weights @ [_life(member.item) for member in members] / weights.sum())
    cycle = members[0].own_cycle
    if supplier:
        carrying = sum(_keeping(member.item) * member.mean for member in members) + 1e-30
        economic = min(sqrt(2 * supplier.delivery_cost.mean() / carrying), 0.8 * life)
        cycle = min(max(economic, supplier.min_order_value.mean() / weights.sum()), life)
    closed = int(np.diff([0, *np.flatnonzero(is_open), len(is_open)]).max())
    longest = min(max(ceil(1.3 * cycle) + 1, closed + 1, 3), LONGEST_CYCLE)
    return Group(supplier, members, min(max(cycle, 1.0), LONGEST_CYCLE), longest, is_open)


def _usual_lot(member: Member, group: Group) -> float:
    cover = min(max(group.cycle, member.own_cycle), 0.8 * _life(member.item))
    return max(member.mean * max(cover, 1.0) + 0.3 * (member.item.lot_multiple or 0), 1e-30)
