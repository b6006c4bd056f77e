"""What the default policy does for a site."""

import numpy as np

from lotsizing import SiteState
from lotsizing_builtin.policies.sites.cycles import costs_to_go, cycle_costs
from lotsizing_builtin.policies.sites.groups import Group, Layout
from lotsizing_builtin.policies.sites.levels import price_levels
from lotsizing_builtin.policies.sites.offers import Offer, offer
from lotsizing_builtin.policies.sites.sharing import Choices, decided
from lotsizing_builtin.terms import Floats

_BEYOND = 4
"""Periods past the longest cycle in which what is left of a lot is still followed."""


class SiteAuto:
    """Tries each item's sizes against each day on which the next delivery could come, and puts them together."""

    def __init__(self, scenarios: int) -> None:
        self._scenarios = scenarios
        self._layout: Layout | None = None

    def order(self, state: SiteState) -> dict[str, float]:
        if self._layout is None or not self._layout.suits(state):
            self._layout = Layout(state)
        now, orders, alone = next(iter(state.items.values())).today - self._layout.first, [], dict[str, Offer]()
        for group in self._layout.groups:
            if any(member.item.name in state.due for member in group.members):
                offers, later = self._looked_at(group, state, now)
                if group.supplier:
                    orders.append(Choices(group.supplier, offers, later))
                else:  # Each has a next day of its own.
                    alone |= {
                        name: each._replace(costs=(each.costs + later).min(axis=1)[:, None])
                        for name, each in offers.items()
                    }
        orders += [Choices(None, alone, np.zeros(1))] * bool(alone)
        return decided(orders, state, self._layout, now)

    def _looked_at(self, group: Group, state: SiteState, now: int) -> tuple[dict[str, Offer], Floats]:
        """The offers, and what all later deliveries cost by the periods until the next."""
        first, starts = state.arrives + 1, max(2 * group.longest, 9)
        states = [state.items[member.item.name] for member in group.members]
        demands = [own.scenarios(first + starts + group.longest + _BEYOND, self._scenarios) for own in states]
        ahead = [demand[:, first:] for demand in demands]
        if not group.members[0].margin:
            price_levels(group, now + first, starts, ahead)
        costs = cycle_costs(group, now + first, starts, ahead)[0]
        later = costs_to_go(group, now + first, costs)[: group.longest]
        if np.isinf(later).all():
            later[-1] = 0.0
        value = 0.0
        if supplier := group.supplier:
            free_from = supplier.free_delivery_from[now + state.arrives]
            value = max(supplier.min_order_value[now + state.arrives], free_from if free_from < np.inf else 0.0)
        offers = {
            member.item.name: offer(member, group, own, now, demand, value)
            for member, own, demand in zip(group.members, states, demands, strict=True)
        }
        return offers, later
