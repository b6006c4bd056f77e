"""The par sheet that most kitchens order by: an (s, S) rule (Scarf, 1960), tuned as well as its own past allows."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

import numpy as np

from lotsizing import Instance, SiteState, State
from lotsizing_builtin.policies.cycles import CycleCosts
from lotsizing_builtin.policies.levels import Orderer, Starts
from lotsizing_builtin.policies.parameters import LEVELS, PAR_SHEET
from lotsizing_builtin.policies.selection import DeliveryOptions, OrderSelector, distance_curve, sizes_around
from lotsizing_builtin.policies.simulation import Horizon, Simulation
from lotsizing_builtin.policies.site_model import DeliveryGroup, ItemModel, restricted
from lotsizing_builtin.terms import EVERY_RULE, ITEMS_AND_SITES, LEVEL_RULES, Flags, Floats

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_EVERY_DAY = np.ones(7, dtype=bool)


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
    rules = EVERY_RULE | LEVEL_RULES

    def __post_init__(self) -> None:
        if min(self.every, self.window) < 1:
            raise ValueError("every and window must be at least 1")
        self._weekdays = {name.strip()[:3].lower() for name in self.days.split(",") if name.strip()}
        if not self._weekdays <= {*_WEEKDAYS}:
            raise ValueError("days must be weekdays in English, such as Mon,Thu")
        self._orderer = Orderer(self)
        self._sheets: dict[str, tuple[Floats, int]] = {}  # By item: its sheet, and the period of its tuning.
        self._weeks: dict[str, Flags] = {}  # By supplier.
        self._starts: dict[str, tuple[Floats, Floats]] = {}  # By made item: a sheet, and its past lots.

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        return self._orderer.order(state)

    def selector(self) -> OrderSelector:
        return OrderSelector(self._options)

    def starts(self, item: ItemModel, group: DeliveryGroup, lots: Mapping[int, float]) -> Starts:
        """The sheet of an ingredient is tuned on what its parents' sheets would have ordered in the past."""
        later = item.state.scenarios(LEVELS.periods, LEVELS.scenarios).copy()
        later[:, 0] = sum(lots.values())
        return Starts(later, cache(partial(self._past_starts, item, self._week(group))))

    def _past_starts(self, item: ItemModel, week: Flags) -> Floats:
        """They are replayed once for each sheet. After that, its last week repeats."""
        sheet, today = self._sheet(item, week), item.state.today
        if item.name not in self._starts or self._starts[item.name][0] is not sheet:
            self._starts[item.name] = sheet, _replayed_starts(item, week, self.window, sheet)
        starts = self._starts[item.name][1]
        later = len(starts) - 7 + np.arange(today - len(starts)) % 7
        return np.append(starts, starts[later] if len(starts) >= 7 else np.zeros(len(later)))

    def _sheet(self, item: ItemModel, week: Flags) -> Floats:
        sheet, tuned_on = self._sheets.get(item.name, (np.zeros(0), 0))
        if (
            (not sheet.any() and item.state.today > tuned_on)
            or not sheet.size
            or item.state.today >= tuned_on + self.every
        ):
            sheet = _tuned_sheet(item, week, self.window)[0]
            self._sheets[item.name] = sheet, item.state.today
        return sheet

    def _options(self, group: DeliveryGroup) -> DeliveryOptions:
        """A par sheet weighs no fee. An order that is far below the minimum waits."""
        state, supplier, week = group.items[0].state, group.terms_on_arrival()._replace(fee=0.0), self._week(group)
        items = [item for item in group.items if item.is_due and week[(state.today + state.arrives) % 7]]
        wanted = [(item, self._wanted(item, week)) for item in items]
        if sum(item.price * size for item, size in wanted) < PAR_SHEET.worth_sending * supplier.minimum:
            return DeliveryOptions(supplier, [])
        curves = [distance_curve(item, size, sizes_around(item, size, supplier)) for item, size in wanted]
        return DeliveryOptions(supplier, curves)

    def _wanted(self, item: ItemModel, week: Flags) -> float:
        state, pack, sheet = item.state, item.terms.lot_multiple, self._sheet(item, week)
        point, level = sheet[:, (state.today + state.arrives) % sheet.shape[1]]
        since = state.arrives * item.is_made  # Nobody counts today's bread against tomorrow's.
        position = sum(lot.quantity for lot in state.stock if lot.last_period is None or lot.last_period >= since)
        wanted = level - position if position < point else 0.0
        return state.allowed(pack * round(wanted / pack) if pack else wanted)

    def _week(self, group: DeliveryGroup) -> Flags:
        """Whether the supplier delivers in a period, by that period's number modulo 7."""
        state, name = group.items[0].state, group.supplier_name
        if not name or state.sales.step in ("week", "month"):
            return _EVERY_DAY
        if self._weekdays:
            if state.sales.first is None:
                raise ValueError("par-sheet.days needs periods with dates")
            return np.roll([day in self._weekdays for day in _WEEKDAYS], -state.sales.first.weekday())

        def past_cost(week: Flags) -> float:
            fees = group.items[0].upcoming_mean(group.supplier.fee) * week.mean() * min(self.window, state.today)
            return fees + sum(_tuned_sheet(item, week, self.window)[1] for item in group.items)

        if name not in self._weeks and state.today >= 3 * 7:
            self._weeks[name] = min(np.roll(_promising_weeks(group), state.today, axis=1), key=past_cost)
        return self._weeks.get(name, _EVERY_DAY)


def _promising_weeks(group: DeliveryGroup) -> Flags:
    """The sets of days from today whose cycles cost least. Each past week, with the two after it, is a scenario."""
    today, now = group.items[0].state.today, group.items[0].now
    periods = np.arange(today - 3 * 7, -1, -7)[: PAR_SHEET.past_weeks, None] + np.arange(3 * 7)
    demands = [np.nan_to_num(item.state.sales.past)[periods] for item in group.items]
    multipliers = CycleCosts(group, now, 2 * 7, 7, demands).service_multipliers()
    costs = CycleCosts(group, now, 7, 7, demands).cycle_costs(multipliers)[0]
    is_open = group.is_open[now : now + 10 * 7].reshape(-1, 7).mean(axis=0) > 0.5

    def cost(week: tuple[bool, ...]) -> float:
        days = np.flatnonzero(week)
        return costs[days, np.diff(days, append=days[0] + 7) - 1].sum() if len(days) and is_open[days].all() else np.inf

    best, *others = sorted(product((True, False), repeat=7), key=cost)[: PAR_SHEET.tried_weeks]
    return np.array([best, *(week for week in others if cost(week) < np.inf)])


def _past_terms(item: ItemModel, week: Flags, periods: int) -> tuple[Instance, np.ndarray]:
    """Those of the last so many periods and up to today's arrival, and the numbers of those periods."""
    state = item.state
    numbers = state.today + np.arange(-periods, state.arrives + 1)
    return restricted(
        state.terms(-periods, state.arrives + 1), item.room, np.where(week[numbers % 7], np.inf, 0.0)
    ), numbers


def _replayed_starts(item: ItemModel, week: Flags, window: int, sheet: Floats) -> Floats:
    """By period up to yesterday: what a sheet would have ordered in it."""
    if not (periods := min(window, item.state.today)):
        return np.zeros(0)
    terms, numbers = _past_terms(item, week, periods)
    simulation = Simulation(Horizon(terms, 0, terms.n), 1, 1)
    _replay(simulation, numbers % sheet.shape[1], sheet[None, None], periods, is_made=True)
    return np.append(np.zeros(item.state.today - periods), simulation.starts()[0, :periods])


def _tuned_sheet(item: ItemModel, week: Flags, window: int) -> tuple[Floats, float]:
    """The points and levels by weekday, and their past cost. A coordinate search, from several starts side by side."""
    state = item.state
    periods, days = min(window, state.today), 1 if state.sales.step in ("week", "month") else 7
    if not periods:
        return np.zeros((2, days)), 0.0
    terms, numbers = _past_terms(item, week, periods)
    horizon, mean = Horizon(terms, 0, periods), float(terms.demand[:periods].mean())
    least = PAR_SHEET.least_level * terms.smallest_lot.max() * bool(mean)
    # With packs, small steps change nothing, so one start must be near the longest wait for a delivery.
    wait = int(np.diff(np.flatnonzero(np.tile(week, 2))).max())
    cycles = [*PAR_SHEET.first_cycles, *[wait + 2] * (wait > max(PAR_SHEET.first_cycles))]
    sheets = np.array([np.full((2, days), max((state.arrives + k) * mean, least)) for k in cycles])
    # A move changes one number, both of one weekday, or one of the two on all weekdays.
    single = np.eye(2 * days).reshape(-1, 2, days)
    moves = np.concatenate([single, single[:days] + single[days:], single.reshape(2, days, 2, days).sum(axis=1)])
    moves = np.concatenate([moves, -moves])
    costs = _past_costs(horizon, numbers % days, sheets[:, None], is_made=item.is_made)[:, 0]
    for step in PAR_SHEET.steps if mean else ():
        joint = np.zeros_like(sheets)
        for _ in range(PAR_SHEET.rounds):
            tried = np.concatenate([sheets[:, None] + step * mean * moves, (sheets + joint)[:, None]], axis=1).clip(0)
            tried[:, :, 0] = tried.min(axis=2)
            found = _past_costs(horizon, numbers % days, tried, is_made=item.is_made)
            best, gains = found.argmin(axis=1), found.min(axis=1) < costs * (1 - PAR_SHEET.least_gain)
            if not gains.any():
                break
            # The next round also tries all other single steps that gained, at once.
            others = (found[:, :-1] < costs[:, None]) & (np.arange(len(moves)) != best[:, None])
            joint = step * mean * np.sign(np.tensordot(others, moves, axes=1))
            sheets[gains], costs[gains] = tried[gains, best[gains]], found[gains, best[gains]]
    return sheets[costs.argmin()], float(costs.min())


def _replay(simulation: Simulation, weekday: np.ndarray, sheets: Floats, periods: int, *, is_made: bool) -> Floats:
    """Order by each sheet. Returns by how much its stock was above a safety stock that has no price."""
    horizon, above_floor = simulation.horizon, np.zeros(sheets.shape[:2])
    points, levels = sheets.astype(np.float32).transpose(2, 3, 0, 1).copy()
    for t, sold in enumerate(horizon.terms.demand[:periods].astype(np.float32)):
        for arrival in horizon.due.get(t, ()):
            position, day = simulation.position(arrival if is_made else t), weekday[arrival]
            simulation.order_nearest(arrival, (levels[day] - position) * (position < points[day]))
        simulation.step(sold)
        if horizon.safety_stock[t] and not horizon.shortfall_cost[t]:
            above_floor += (simulation.stock - horizon.safety_stock[t]) / sum(horizon.safety_stock)
    return above_floor


def _past_costs(horizon: Horizon, weekday: np.ndarray, sheets: Floats, *, is_made: bool) -> Floats:
    """The cost of each sheet. Missing a service level or a floor on the mean stock costs more than any saving."""
    simulation, terms = Simulation(horizon, *sheets.shape[:2]), horizon.terms
    demand, above_floor = (
        terms.demand[: horizon.periods].astype(np.float32),
        _replay(simulation, weekday, sheets, horizon.periods, is_made=is_made),
    )
    missed = np.maximum(-above_floor, 0)
    if terms.service_level:
        missed += np.maximum(terms.service_level - simulation.served(demand), 0)
    all_costs = terms.setup_cost.sum() + (terms.unit_cost + terms.lots.leftover_cost + 1e-6).max() * demand.sum()
    return simulation.cost + PAR_SHEET.miss_penalty * all_costs * missed
