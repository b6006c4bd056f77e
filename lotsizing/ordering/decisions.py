"""Asks the policy for the orders that are due today, checks its answers against the rules, and places them."""

from collections.abc import Mapping, Sequence
from functools import partial
from numbers import Real
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import PluginError
from lotsizing.model.generic import items_of
from lotsizing.model.keys import LARGEST_NUMBER
from lotsizing.model.site import parts_of
from lotsizing.ordering.forecasting import Forecast
from lotsizing.ordering.history import SiteHistory
from lotsizing.ordering.lots import Lot
from lotsizing.ordering.site_inventory import SiteInventory
from lotsizing.ordering.state import SiteState, State
from lotsizing.ordering.strategy import Strategy
from lotsizing.wording import figure


class _Part(NamedTuple):
    """Items that share nothing with the site's other items, and the policy object that orders for them."""

    rows: list[int]
    """Their positions in the site."""
    policy: Any
    history: SiteHistory | None
    """`None` for one item whose policy takes a `State`, and not a `SiteState`."""


class PolicyRunner:
    """Runs a policy on a site, day after day."""

    def __init__(self, history: SiteHistory, strategy: Strategy) -> None:
        self._history, site = history, history.instance
        self._names = [item.name for item in site.items]
        self._plugin = strategy.plugins()[0]
        self._rngs = [np.random.default_rng(strategy.seed) for _ in site.items]
        self._parts = []
        for part in parts_of(site):
            names = [item.name for item in items_of(part)]
            takes_state = "item" in self._plugin.problem_kinds and not site.shared_by(names[0])
            policy = self._plugin.create(strategy.options)
            self._parts.append(
                _Part([*map(site.position, names)], policy, None if takes_state else history.only(names))
            )

    def decide(self, inventory: SiteInventory, forecasts: Sequence[Forecast], last: int) -> list[tuple[int, Lot]]:
        """Place the orders that are due today, up to the `last` arrival. Each comes with its item's position."""
        placed = []
        for part in self._parts:
            due = {row: inventory.items[row].due() for row in part.rows}
            for arrival in sorted({arrival for own in due.values() for arrival in own}):
                sizes = {row: 0.0 for row in part.rows if arrival in due[row]}
                if able := [row for row in sizes if self._history.items[row].largest_lot(arrival)]:
                    states = {row: self._state(row, inventory, forecasts[row], arrival) for row in part.rows}
                    answer = self._ask(part, states, able, inventory, arrival)
                    sizes |= self._checked(answer, part, able, inventory, arrival)
                if arrival <= last:
                    placed += [(row, inventory.items[row].place(arrival, size)) for row, size in sizes.items()]
        return placed

    def _state(self, row: int, inventory: SiteInventory, forecast: Forecast, arrival: int) -> State:
        item, today = self._history.items[row], inventory.today
        return State(
            sales=forecast.sales,
            stock=inventory.items[row].stock(),
            arrives=arrival - today,
            rng=self._rngs[row],
            scenarios=forecast.scenarios,
            terms=partial(item.terms, today),
            allowed=partial(item.allowed_lot, arrival),
        )

    def _ask(
        self, part: _Part, states: dict[int, State], able: list[int], inventory: SiteInventory, arrival: int
    ) -> Any:
        """The policy's answer, which should be a quantity by name for the items that are `able` to arrive."""
        with self._plugin.reporting_errors():
            if part.history is None:
                return {self._names[able[0]]: part.policy.order(states[able[0]])}
            return part.policy.order(
                SiteState(
                    items=MappingProxyType({self._names[row]: state for row, state in states.items()}),
                    due=tuple(self._names[row] for row in able),
                    arrives=arrival - inventory.today,
                    free=MappingProxyType(
                        {each.name: inventory.free(each.name, arrival) for each in part.history.instance.lines}
                    ),
                    terms=partial(part.history.terms, inventory.today),
                )
            )

    def _checked(
        self, answer: Any, part: _Part, able: list[int], inventory: SiteInventory, arrival: int
    ) -> dict[int, float]:
        """The quantities by position. Raises a `PluginError` if they break a rule."""
        policy, when = f"policy {self._plugin.name}", self._history.timeline.label(arrival)
        if not isinstance(answer, Mapping):
            raise PluginError(f"{policy} returned {answer!r:.60}, but a site needs a quantity by item")
        known, due = ({self._names[row] for row in rows} for rows in (part.rows, able))
        for name, size in answer.items():
            if not isinstance(size, Real) or not 0 <= float(size) <= LARGEST_NUMBER:
                raise PluginError(f"{policy} returned {size!r:.60}, which is no quantity")
            if name not in due and (size or name not in known):
                raise PluginError(f"{policy} orders {name!r:.60} for {when}, which is not in state.due")
        sizes = {row: float(answer.get(self._names[row], 0.0)) for row in able}
        for row, size in sizes.items():
            if rule := inventory.items[row].broken_rule(arrival, size):
                what = f"{figure(size)} of {self._names[row]}" if part.history else figure(size)
                raise PluginError(f"{policy} orders {what} for {when}, but {rule}")
        if part.history and (rule := inventory.broken_rule(arrival, sizes)):
            raise PluginError(f"{policy} breaks a rule with its order for {when}: {rule}")
        return sizes
