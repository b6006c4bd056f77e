"""The par sheet that most kitchens order by, tuned as well as its own past allows."""

from dataclasses import dataclass

import numpy as np

from lotsizing import SiteState, State
from lotsizing_builtin.policies.shelves import Course, Shelves, Terms
from lotsizing_builtin.policies.sites.par_sheet import SiteParSheet
from lotsizing_builtin.terms import ITEMS_AND_SITES, Floats

_STEPS = (0.5, 0.2, 0.07)
"""Of the search, as shares of the mean demand."""
_MOST_ROUNDS = 25
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass
class ParSheet:
    """A reorder point and a level for each weekday, on the stock and the orders on their way."""

    every: int = 28
    """The periods between two tunings."""
    window: int = 182
    """The past periods that a tuning replays."""
    days: str = ""
    """In a site: the weekdays on which every supplier delivers, such as Mon,Thu. By default each has its best."""

    plans = ITEMS_AND_SITES

    def __post_init__(self) -> None:
        if min(self.every, self.window) < 1:
            raise ValueError("every and window must be at least 1")
        self._sheet: Floats | None = None
        self._tuned, names = 0, [name.strip()[:3].lower() for name in self.days.split(",") if name.strip()]
        if not {*names} <= {*_WEEKDAYS}:
            raise ValueError("days must be weekdays in English, such as Mon,Thu")
        self._for_site = SiteParSheet(lambda: ParSheet(self.every, self.window), {*map(_WEEKDAYS.index, names)})

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        if isinstance(state, SiteState):
            return self._for_site.order(state)
        if self._sheet is None or not self._sheet.any() or state.today >= self._tuned + self.every:
            self._sheet, self._tuned = self.tuned(state)[0], state.today
        point, level = self._sheet[:, (state.today + state.arrives) % self._sheet.shape[1]]
        position = sum(lot.quantity for lot in state.stock if lot.last_period is None or lot.last_period >= 0)
        wanted = level - position if position < point else 0.0
        pack = state.terms(0, 1).lot_multiple
        return state.allowed(pack * round(wanted / pack) if pack else wanted)

    def tuned(self, state: State) -> tuple[Floats, float]:
        """A sheet and its cost. It searches by coordinates, from levels for one, two and three periods side by side."""
        periods, days = min(self.window, state.today), 1 if state.sales.step in ("week", "month") else 7
        if not periods:
            return np.zeros((2, days)), 0.0
        terms = state.terms(-periods, state.arrives + 1)
        course, demand = Course(Terms(terms), 0, periods), terms.demand[:periods].astype(np.float32)
        weekday, mean = (state.today - periods + np.arange(periods)) % days, float(demand.mean())
        least = 0.6 * terms.smallest_lot.max() * bool(mean)  # A lower level would never order a whole pack.
        sheets = np.array([np.full((2, days), max((state.arrives + cover) * mean, least)) for cover in (1, 2, 3)])
        each = np.eye(2 * days).reshape(-1, 2, days)
        moves = np.concatenate([each, each[:days] + each[days:], each.reshape(2, days, 2, days).sum(axis=1)])
        moves = np.concatenate([moves, -moves])
        costs = _replayed(course, demand, weekday, sheets[:, None])[:, 0]
        for step in _STEPS if mean else ():
            joint = np.zeros_like(sheets)
            for _ in range(_MOST_ROUNDS):
                tried = np.concatenate([sheets[:, None] + step * mean * moves, (sheets + joint)[:, None]], axis=1)
                tried = np.maximum(tried, 0)
                tried[:, :, 0] = tried.min(axis=2)
                found = _replayed(course, demand, weekday, tried)
                best, gains = found.argmin(axis=1), found.min(axis=1) < costs * (1 - 1e-5)
                if not gains.any():
                    break
                # The next round also tries all other single steps that gained, at once.
                others = (found[:, :-1] < costs[:, None]) & (np.arange(len(moves)) != best[:, None])
                joint = step * mean * np.sign(np.tensordot(others, moves, axes=1))
                sheets[gains], costs[gains] = tried[gains, best[gains]], found[gains, best[gains]]
        return sheets[costs.argmin()], float(costs.min())


def _replayed(course: Course, demand: np.ndarray, weekday: np.ndarray, sheets: Floats) -> Floats:
    """The cost of each sheet. Missing a service level or a floor on the mean stock costs more than any saving."""
    points, levels = sheets.astype(np.float32).transpose(2, 3, 0, 1).copy()
    shelves, terms = Shelves(course, sheets.shape[:2]), course.terms
    stock = np.zeros(sheets.shape[:2])
    for t, sold in enumerate(demand):
        for arrival in course.due.get(t, ()):
            position, day = shelves.position(), weekday[arrival]
            shelves.order(arrival, shelves.fitted(arrival, (levels[day] - position) * (position < points[day])))
        shelves.run(sold)
        if course.floor[t] and not course.shortfall_cost[t]:
            stock += (shelves.stock - course.floor[t]) / sum(course.floor)
    missed = np.maximum(-stock, 0)
    if terms.service_level:
        before = demand[: min(course.row_of, default=0)].sum()
        missed += np.maximum((shelves.lost - before) / max(demand.sum() - before, 1e-30) - 1 + terms.service_level, 0)
    dear = 100 * (terms.setup_cost.sum() + (terms.unit_cost + terms.lots.leftover_cost + 1e-6).max() * demand.sum())
    return shelves.cost + dear * missed
