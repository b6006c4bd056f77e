"""Anneals the setups of all levels of a site at once, for the constructor `together`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from lotsizing import AuditError, Site, SiteSolution
from lotsizing_builtin.constructors.linked_state import LinkedState
from lotsizing_builtin.kernels import linked_trials as trials, netting
from lotsizing_builtin.terms import DUST, Floats, SiteContext


@dataclass(frozen=True)
class Parameters:
    """Work is counted in items netted, about a million a second. A cell is an item and a period."""

    start_work: int = 500  # For each cell: what a start should have. More gives better starts, and fewer.
    most_starts: int = 12  # Suppliers' days freeze early, so several starts beat a long one, and beat reheating.
    temperatures: tuple[float, float] = (0.25, 0.008)  # Of a typical setup. Hotter gets further, and takes longer.
    rounds: int = 120  # Of a start. Penalties change after each. More follow the plan closer, and take longer.
    weights: tuple[float, float] = (0.2, 0.03)  # Of the goods' worth: a limit's first and least penalty.
    weight_steps: tuple[float, float] = (1.2, 0.93)  # Where a limit is broken, and where not. Larger ones swing more.
    last_rise: float = 0.8  # From this share of a cooling on, penalties only rise. Later is feasible less often.
    short_cost: float = 3.0  # Times what a day's goods earn: the first penalty for lacking them.
    repairs: int = 60  # The further rounds that a start gets to become feasible.
    kinds: tuple[float, ...] = (0.25, 0.25, 0.15, 0.17, 0.08, 0.1)  # How often each kind of trial is drawn.
    companies: tuple[float, ...] = (0.4, 0.15, 0.2, 0.1, 0.15)  # Alone, with ingredients, parents, both, or supplier.


PARAMETERS = Parameters()
_SECONDS_TO_FINISH = 8e-5
"""For each cell: about what auditing the plan takes."""
_COOLING_SHARE = 0.9  # Of the time left. The rest is for making the plan feasible.
_MOST_DRAWN = 5000  # Trials at a time. More take memory, and keep Ctrl-C waiting.
_STEPS = np.array([-1, 1, -1, 1, -1, 1, -2, 2])  # How far a lot is moved.


def anneal_linked(site: Site, context: SiteContext, effort: float) -> SiteSolution | None:
    annealer, cells = _Annealer(LinkedState(site), context), len(site.items) * site.n
    work = effort * _usual_work(cells)
    count = int(np.clip(work / (PARAMETERS.start_work * cells), 1, PARAMETERS.most_starts))
    with context.limited(context.seconds_left - _SECONDS_TO_FINISH * cells):
        for done in range(count):
            if not (done and context.stopped):
                annealer.start(work / count)
    if annealer.best is None:
        return None
    annealer.state.work.decisions[:] = annealer.best[1]
    with suppress(AuditError):
        return annealer.state.solution()
    return context.best_use(annealer.state.production())


def _usual_work(cells: int) -> float:
    """Quadratic in a small site's size, then linear, each with a cap."""
    return max(min(25 * cells**2, 4e6), min(1500 * cells, 3e7))


class _Annealer:
    def __init__(self, state: LinkedState, context: SiteContext) -> None:
        self.state, self._context = state, context
        self.best: tuple[float, Floats] | None = None
        """The cheapest feasible plan so far: its cost, and its decisions."""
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

    def start(self, work: float) -> None:
        """From a lot in every period."""
        state, (hot, cold) = self.state, PARAMETERS.temperatures
        state.work.decisions[:] = self._first
        state.ties.limits[..., trials.WEIGHT] = PARAMETERS.weights[0] * state.limit_worth[:, None]
        state.ties.suppliers[..., trials.VALUE_WEIGHT] = PARAMETERS.weights[0]
        per_round = max(int(work / PARAMETERS.rounds), 100)
        for done in self._progress(work):
            self._round(hot * (cold / hot) ** done, per_round)
            self._reweigh(may_fall=done < PARAMETERS.last_rise)
        for _ in range(PARAMETERS.repairs):
            if state.is_feasible() or (self.best and self._context.stopped):
                break
            self._reweigh(may_fall=False)
            self._reweigh(may_fall=False)
            self._round(cold, per_round)
        self._round(0.0, per_round)

    def _progress(self, work: float) -> Iterator[float]:
        """The share of the work or of the time left that is spent, whichever is more, until either is."""
        context, first, left, done = self._context, self.state.steps, self._context.seconds_left, 0.0
        while done < 1:
            yield done
            late = (left - context.seconds_left) / max(_COOLING_SHARE * left, DUST) if left < inf else 0.0
            done = 1.0 if context.stopped else max((self.state.steps - first) / work, late)

    def _round(self, temperature: float, steps: int) -> None:
        """When time is up, a round is as short as can be."""
        state = self.state
        state.refresh()
        end = state.steps + steps
        while state.steps < end:
            state.run(self._drawn(min(steps // 3 + 10, _MOST_DRAWN), temperature), end)
            end = 0 if self._context.stopped else end
        if state.is_feasible() and (not self.best or state.cost() < self.best[0]):
            self.best = state.cost(), state.work.decisions.copy()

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

    def _drawn(self, count: int, temperature: float) -> Floats:
        draws = self._context.rng.random((trials.ALLOWANCE + 1, count))
        draws[trials.KIND] = np.searchsorted(np.cumsum(PARAMETERS.kinds), draws[trials.KIND])
        draws[trials.ITEM] = self._choices[(draws[trials.ITEM] * len(self._choices)).astype(np.int64)]
        draws[trials.PERIOD] = np.floor(draws[trials.PERIOD] * self.state.site.n)
        step = _STEPS[(len(_STEPS) * draws[trials.OTHER]).astype(np.int64)]
        draws[trials.OTHER] = np.clip(draws[trials.PERIOD] + step, 0, self.state.site.n - 1)
        draws[trials.COMPANY] = np.searchsorted(np.cumsum(PARAMETERS.companies), draws[trials.COMPANY])
        draws[trials.ALLOWANCE] = self._typical * (DUST - temperature * np.log1p(-draws[trials.ALLOWANCE]))
        return np.ascontiguousarray(draws.T)
