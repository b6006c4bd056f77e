"""What a forecaster and a policy are told. Neither is handed a sale of today or later."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from lotsizing.model.arrays import Flags, Floats
from lotsizing.model.instance import Instance
from lotsizing.model.site import Site
from lotsizing.model.values import Receipt


@dataclass(frozen=True, eq=False)
class Sales:
    """A dish's or an item's sales up to yesterday, by period."""

    past: Floats
    """NaN where the calendar closed a period, or nothing is recorded. The calendar's factors are divided out."""
    sold_out: Flags
    """Where demand was at least the sales."""
    step: str
    """`day`, `week` or `month`; or `period` if that is not known."""
    first: date | None
    """The date of period 0."""
    holidays: Mapping[int, str]
    """The names of the public holidays by period, also of those to come."""
    name: str = ""
    drivers: Mapping[str, Floats] = field(default_factory=dict)
    """By name, such as `promotion` or `price`: a value for each period of `past`, and for each that is asked for."""
    others: Callable[[], Sequence["Sales"]] = tuple
    """`others()`: the same for the shop's best sellers, without this one. Their drivers end yesterday."""


@dataclass(frozen=True, eq=False)
class State:
    """What a policy decides one order on. Periods count from today, unless it says otherwise."""

    sales: Sales
    stock: tuple[Receipt, ...]
    """Each lot that is on hand, in period 0, and each that is on its way."""
    arrives: int
    """When this order will."""
    rng: np.random.Generator
    """The only source of randomness that keeps a replay repeatable."""
    scenarios: Callable[[int, int], Floats]
    """`scenarios(periods, count)`: a row for each possible course of demand. The calendar is applied."""
    terms: Callable[[int, int], Instance]
    """`terms(start, stop)`: the costs and rules of those periods. Its demand is the sales, and 0 from today on."""
    allowed: Callable[[float], float]
    """`allowed(quantity)`: the smallest size of this order that is no less, or else the largest."""

    @property
    def today(self) -> int:
        """How many periods lie before today."""
        return len(self.sales.past)

    def outlook(self, periods: int) -> Instance:
        """The periods from today as an instance: the mean forecast is its demand, and the stock its receipts."""
        receipts = [receipt for receipt in self.stock if receipt.period < periods]
        return self.terms(0, periods).replace(demand=self.scenarios(periods, 256).mean(axis=0), receipts=receipts)


@dataclass(frozen=True, eq=False)
class SiteState:
    """What a policy decides the orders of one arrival on, for items that share something."""

    items: Mapping[str, State]
    """By name, also of those that are not due."""
    due: tuple[str, ...]
    """The items that can be ordered now for this arrival. A supplier's are due together."""
    arrives: int
    free: Mapping[str, float]
    """By line: what earlier orders leave of it in that period."""
    terms: Callable[[int, int], Site]
    """`terms(start, stop)`: the site in those periods, with each item's `terms`."""
    following: tuple["SiteState", ...] = ()
    """Under recipes: today's later arrivals, as things stand. Their lots use this morning's ingredients too."""


class Forecaster(Protocol):
    """One object serves one dish or item, day after day, so it may keep what it has learnt."""

    def forecast(self, sales: Sales, periods: int, count: int, rng: np.random.Generator) -> ArrayLike:
        """`count` rows, each a possible course of demand over the next `periods`.

        With `whole_shop = True`, it gets a mapping of all that is sold by name, and returns a mapping of such rows.
        """


class Policy(Protocol):
    """One object serves one item, day after day, so it may keep what it has learnt."""

    def order(self, state: State) -> float:
        """The quantity that is to arrive in period `state.arrives`.

        With `plans = "site"`, it gets a `SiteState`, and returns a mapping of such quantities by item.
        """
