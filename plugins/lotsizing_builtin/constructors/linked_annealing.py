"""Anneals the setups of all levels of a site at once, for the constructor `together`: some starts, then reheats."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from lotsizing import AuditError, Site, SiteSolution
from lotsizing_builtin.constructors.linked_state import LinkedState
from lotsizing_builtin.kernels import linked_trials as trials, netting
from lotsizing_builtin.terms import DUST, Floats, SiteContext


@dataclass
class Parameters:
    """Work is counted in items netted, about a million a second. A cell is an item and a period."""

    start_work: int = 500  # For each cell: what a start should have. More gives better starts, and fewer.
    starts: tuple[int, float] = (4, 0.35)  # The most of them, and their share of all work. The rest goes to reheats.
    temperatures: tuple[float, float] = (0.25, 0.008)  # Of a typical setup. Hotter gets further, and takes longer.
    reheat_work: int = 200  # For each cell that a reheat frees. More settles it better, but fewer reheats fit.
    reheat_periods: tuple[int, int] = (4, 9)  # Longer stretches can change more, and gain less often.
    reheat_temperatures: tuple[float, float] = (0.12, 0.008)
    kick: float = 0.6  # How often a reheat begins by changing a supplier's days. Annealing alone seldom does.
    rounds: tuple[int, int] = (120, 24)  # Of a start and a reheat. Penalties change after each. More take longer.
    weights: tuple[float, float] = (0.2, 0.03)  # Of the goods' worth: a limit's first and least penalty.
    weight_steps: tuple[float, float] = (1.2, 0.93)  # Where a limit is broken, and where not. Larger ones swing more.
    last_rise: float = 0.8  # From this share of a cooling on, penalties only rise. Later is feasible less often.
    short_cost: float = 3.0  # Times what a day's goods earn: the first penalty for lacking them.
    repairs: tuple[int, int] = (60, 5)  # The further rounds that a start or a reheat gets to become feasible.
    kinds: tuple[float, ...] = (0.25, 0.25, 0.15, 0.17, 0.08, 0.1)  # How often each kind of trial is drawn.
    companies: tuple[float, ...] = (0.4, 0.15, 0.2, 0.1, 0.15)  # Alone, with ingredients, parents, both, or supplier.


PARAMETERS = Parameters()
_SECONDS_TO_FINISH = 8e-5
"""For each cell: about what auditing the plan takes."""
_MOST_DRAWN = 20_000  # Trials at a time. More take memory, and keep Ctrl-C waiting.
_STEPS = np.array([-1, 1, -1, 1, -1, 1, -2, 2])  # How far a lot is moved.


def anneal_linked(site: Site, context: SiteContext, effort: float) -> SiteSolution | None:
    annealer, cells = _Annealer(LinkedState(site), context), len(site.items) * site.n
    work = effort * _usual_work(cells)
    most, share = PARAMETERS.starts
    count = int(np.clip(share * work / (PARAMETERS.start_work * cells), 1, most))
    share = max(share, min(PARAMETERS.start_work * cells / work, 1.0))
    with context.limited(context.seconds_left - _SECONDS_TO_FINISH * cells):
        seconds = share * context.seconds_left / count
        for done in range(count):
            if not (done and context.stopped):
                annealer.start(share * work / count, seconds)
        while annealer.best and annealer.state.steps < work and not context.stopped:
            annealer.reheat()
    if annealer.best is None:
        return None
    annealer.restore()
    with suppress(AuditError):
        return annealer.state.solution()
    return context.best_use(annealer.state.production())


def _usual_work(cells: int) -> float:
    """Quadratic in a small site's size, then linear, each with a cap."""
    return max(min(25 * cells**2, 5e6), min(1500 * cells, 3e7))


class _Annealer:
    def __init__(self, state: LinkedState, context: SiteContext) -> None:
        self.state, self._context = state, context
        self.best: tuple[float, Floats, Floats] | None = None
        """The cheapest feasible plan so far: its cost, its decisions, and the penalties on the limits."""
        series, need = state.items.series, state.needs.mean(axis=1)
        fixed = np.append(
            series[..., netting.SETUP_COST].mean(axis=1), state.ties.suppliers[..., trials.FEE].mean(axis=1)
        )
        self._typical = max(
            float(np.median(fixed[fixed > 0])) if fixed.any() else 0.0, 0.05 * float(np.mean(state.worth * need)), DUST
        )
        """The cost of a setup or a fee, which temperatures are relative to."""
        can_be_made = series[..., netting.LARGEST].any(axis=1)
        self._choices = np.flatnonzero(can_be_made) if can_be_made.any() else np.zeros(1, dtype=np.int64)
        at_stake = (np.maximum(series[..., netting.LOST_COST].max(axis=1), state.worth) * need).max() + fixed.max()
        usual = np.where(need > 0, need, state.items.numbers[:, netting.DUST] / DUST)
        state.items.numbers[:, netting.SHORT_COST] = PARAMETERS.short_cost * (at_stake + DUST) / usual
        self._first = state.work.decisions.copy()
        self._first[..., netting.OPEN] = 1.0

    def start(self, work: float, seconds: float) -> None:
        """From a lot in every period."""
        state = self.state
        state.work.decisions[:] = self._first
        state.ties.limits[..., trials.WEIGHT] = PARAMETERS.weights[0] * state.limit_worth[:, None]
        state.ties.suppliers[..., trials.VALUE_WEIGHT] = PARAMETERS.weights[0]
        self._cool(range(state.site.n), work, seconds, is_reheat=False)

    def reheat(self) -> None:
        """Anneal some periods of the best plan again."""
        state, rng, n = self.state, self._context.rng, self.state.site.n
        length = min(int(rng.integers(*PARAMETERS.reheat_periods)), n)
        first = int(np.clip(rng.integers(-2, n - length + 3), 0, n - length))
        periods = range(first, first + length)
        self.restore()
        state.refresh()
        if len(state.ties.suppliers) and rng.random() < PARAMETERS.kick:
            self._kick(periods)
        self._cool(periods, PARAMETERS.reheat_work * len(state.rows) * length, inf, is_reheat=True)

    def restore(self) -> None:
        if self.best:
            _, self.state.work.decisions[:], self.state.ties.limits[..., trials.WEIGHT] = self.best

    def _kick(self, periods: range) -> None:
        """Move, drop or add one delivery, whatever that costs."""
        state, rng = self.state, self._context.rng
        supplier = int(rng.integers(len(state.ties.suppliers)))
        trial = self._drawn(1, periods, 0.0)
        days = [t for t in periods if state.ties.suppliers[supplier, t, trials.LOTS]]
        t = int(rng.choice(days if days and rng.random() < 0.8 else periods))
        members = state.ties.others[slice(*state.ties.starts[trials.MEMBERS, supplier : supplier + 2])]
        item = members[state.state.outcomes[members, t, netting.SIZE].argmax()]
        other = np.clip(t + rng.choice(_STEPS), 0, state.site.n - 1)
        trial[0] = (
            trials.MOVE if t in days and rng.random() < 0.6 else trials.SWITCH,
            item,
            t,
            other,
            trials.WITH_SUPPLIER,
            0,
            inf,
        )
        state.run(trial, state.steps + 1)

    def _cool(self, periods: range, work: float, seconds: float, *, is_reheat: bool) -> None:
        hot, cold = PARAMETERS.reheat_temperatures if is_reheat else PARAMETERS.temperatures
        per_round = max(int(work / PARAMETERS.rounds[is_reheat]), 100)
        for done in self._progress(work, seconds):
            self._round(periods, hot * (cold / hot) ** done, per_round, keeps_days=is_reheat and done < 0.5)
            self._reweigh(may_fall=done < PARAMETERS.last_rise)
        for _ in range(PARAMETERS.repairs[is_reheat]):
            if self.state.is_feasible() or (self.best and self._context.stopped):
                break
            self._reweigh(may_fall=False)
            self._reweigh(may_fall=False)
            self._round(periods, cold, per_round)
        self._round(periods, 0.0, per_round)

    def _progress(self, work: float, seconds: float) -> Iterator[float]:
        """The share of the work or of the time that is spent, whichever is more, until either is."""
        context, first, left, done = self._context, self.state.steps, self._context.seconds_left, 0.0
        while done < 1:
            yield done
            late = (left - context.seconds_left) / max(0.9 * seconds, DUST) if seconds < inf else 0.0
            done = 1.0 if context.stopped else max((self.state.steps - first) / work, late)

    def _round(self, periods: range, temperature: float, steps: int, *, keeps_days: bool = False) -> None:
        state, end = self.state, self.state.steps + steps
        state.refresh()
        while state.steps < end:
            drawn = self._drawn(min(steps // 3 + 10, _MOST_DRAWN), periods, temperature)
            drawn[:, trials.COMPANY] *= ~((drawn[:, trials.COMPANY] == trials.WITH_SUPPLIER) & keeps_days)
            state.run(drawn, end)
        if state.is_feasible() and (not self.best or state.cost() < self.best[0]):
            self.best = state.cost(), state.work.decisions.copy(), state.ties.limits[..., trials.WEIGHT].copy()

    def _reweigh(self, *, may_fall: bool) -> None:
        """A penalty rises where its rule is broken and falls elsewhere, so that it stays near that rule's price."""
        state, (up, down), least = self.state, PARAMETERS.weight_steps, PARAMETERS.weights[1]
        for weights, broken, worth in (
            (state.ties.limits[..., trials.WEIGHT], state.overloads(), state.limit_worth[:, None]),
            (state.ties.suppliers[..., trials.VALUE_WEIGHT], state.shortfalls(), 1.0),
        ):
            weights[...] = np.clip(
                weights * np.where(broken > 0, up, down if may_fall else 1.0), least * worth, 1e6 * worth
            )
        if not self.best:
            state.items.numbers[state.state.totals[:, netting.SHORT] > 0, netting.SHORT_COST] *= up**0.25

    def _drawn(self, count: int, periods: range, temperature: float) -> Floats:
        draws = self._context.rng.random((trials.ALLOWANCE + 1, count))
        draws[trials.KIND] = np.searchsorted(np.cumsum(PARAMETERS.kinds), draws[trials.KIND])
        draws[trials.ITEM] = self._choices[(draws[trials.ITEM] * len(self._choices)).astype(np.int64)]
        draws[trials.PERIOD] = periods.start + np.floor(draws[trials.PERIOD] * len(periods))
        step = _STEPS[(len(_STEPS) * draws[trials.OTHER]).astype(np.int64)]
        draws[trials.OTHER] = np.clip(draws[trials.PERIOD] + step, 0, self.state.site.n - 1)
        draws[trials.COMPANY] = np.searchsorted(np.cumsum(PARAMETERS.companies), draws[trials.COMPANY])
        draws[trials.ALLOWANCE] = self._typical * (DUST - temperature * np.log1p(-draws[trials.ALLOWANCE]))
        return np.ascontiguousarray(draws.T)
