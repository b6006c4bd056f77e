"""Finds the price of a lost sale at which an item would just meet its service level."""

import numpy as np

from lotsizing_builtin.policies.sites.cycles import costs_to_go, cycle_costs
from lotsizing_builtin.policies.sites.groups import Group
from lotsizing_builtin.terms import Floats

_FREE_ROUNDS, _MOST_ROUNDS = 8, 30
_CAUTION = 0.65
"""The share of the allowed loss to aim at, since cycles leave out what is uncertain while an order is on its way."""


def price_levels(group: Group, now: int, starts: int, scenarios: list[Floats]) -> None:
    """Set each member's `margin`. They move freely at first, and then only up until every level is met."""
    levels = np.array([member.item.service_level or 0.0 for member in group.members])
    allowed = _CAUTION * (1 - np.minimum(levels, 0.9995))
    fee = group.supplier.delivery_cost.mean() / len(group.members) if group.supplier else 0.0
    for member in group.members:
        setup = (fee + member.item.setup_cost.mean()) / max(member.mean * group.cycle, 1e-9)
        member.margin = member.margin or float(member.item.unit_cost.mean() + setup + 1e-6)
    for done in range(_MOST_ROUNDS if levels.any() else 0):
        ratios = np.where(levels > 0, _lost_shares(group, now, starts, scenarios) / allowed, 1.0)
        if done >= _FREE_ROUNDS and ratios.max() <= 1:
            return
        factors = np.sqrt(ratios.clip(0.56, 2.25)) if done < _FREE_ROUNDS else np.where(ratios > 1, 1.15, 1.0)
        for member, factor in zip(group.members, factors.tolist(), strict=True):
            member.margin *= factor


def _lost_shares(group: Group, now: int, starts: int, scenarios: list[Floats]) -> Floats:
    """By item, along the best days."""
    costs, lost = cycle_costs(group, now, starts, scenarios)
    to_go = costs_to_go(group, now, costs)
    first = day = int(group.is_open[now : now + starts].argmax())
    total = np.zeros(len(group.members))
    while day < starts - group.longest or day == first:
        length = int((costs[day] + to_go[day + 1 : day + 1 + group.longest]).argmin())
        total, day = total + lost[:, day, length], day + length + 1
    return total / [max(demand[:, first:day].sum(axis=1).mean(), 1e-30) for demand in scenarios]
