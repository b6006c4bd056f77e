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
from lotsizing.model.site import is_alone, parts_of
from lotsizing.ordering.forecasting import Forecast
from lotsizing.ordering.history import SiteHistory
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

    @property
    def has_recipes(self) -> bool:
        return bool(self.history and self.history.instance.recipes)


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
            takes_state = "item" in self._plugin.problem_kinds and is_alone(site, names[0])
            policy = self._plugin.create(strategy.options)
            self._parts.append(
                _Part([*map(site.position, names)], policy, None if takes_state else history.only(names))
            )

    def decide(
        self, inventory: SiteInventory, forecasts: Sequence[Forecast], last: int
    ) -> list[tuple[int, int, float]]:
        """Place the orders that are due today, up to the `last` arrival: each item's position, arrival and size."""
        placed = []
        for part in self._parts:
            due = {row: inventory.items[row].due() for row in part.rows}
            arrivals = sorted({arrival for own in due.values() for arrival in own})
            able = {
                t: [row for row in part.rows if t in due[row] and self._history.items[row].largest_lot(t)]
                for t in arrivals
            }
            for arrival in arrivals:
                sizes = {row: 0.0 for row in part.rows if arrival in due[row]}
                if able[arrival]:
                    asked = {
                        t: rows
                        for t, rows in able.items()
                        if rows and (t == arrival or (t > arrival and part.has_recipes))
                    }
                    answer = self._ask(part, asked, inventory, forecasts)
                    sizes |= self._checked(answer, part, able[arrival], inventory, arrival)
                if arrival <= last:
                    inventory.place(arrival, sizes)
                    placed += [(row, arrival, size) for row, size in sizes.items()]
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
        self, part: _Part, able: dict[int, list[int]], inventory: SiteInventory, forecasts: Sequence[Forecast]
    ) -> Any:
        """The policy's answer for the first arrival. It should be a quantity by name for the items `able` to come."""
        history, (first, *later) = part.history, able
        if history is None:
            state = self._state(row := part.rows[0], inventory, forecasts[row], first)
            with self._plugin.reporting_errors():
                return {self._names[row]: part.policy.order(state)}

        def site_state(arrival: int, following: tuple[SiteState, ...] = ()) -> SiteState:
            states = {self._names[row]: self._state(row, inventory, forecasts[row], arrival) for row in part.rows}
            return SiteState(
                items=MappingProxyType(states),
                due=tuple(self._names[row] for row in able[arrival]),
                arrives=arrival - inventory.today,
                free=MappingProxyType(
                    {each.name: inventory.free(each.name, arrival) for each in history.instance.lines}
                ),
                terms=partial(history.terms, inventory.today),
                following=following,
            )

        whole = site_state(first, tuple(map(site_state, later)))
        with self._plugin.reporting_errors():
            return part.policy.order(whole)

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
