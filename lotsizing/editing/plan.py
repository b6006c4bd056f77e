"""The mutable working copy of a solution."""

from collections.abc import Iterator
from math import inf
from typing import Protocol

from lotsizing import tolerances
from lotsizing.editing.change import Change, steps_of
from lotsizing.editing.ledger import Effect, Ledger, Missing, Nonsense, Write
from lotsizing.errors import AuditError
from lotsizing.model.fates import DELIVER, DISCARD, KEEP
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution


class Watcher(Protocol):
    """Is told what becomes of the changes put to a plan."""

    def applied(self, change: Change, price: float) -> None: ...

    def undone(self, change: Change, price: float) -> None: ...

    def refused(self, change: Change, plan: "Plan", why: Nonsense) -> None:
        """The change does not apply to the plan as it stands. The watcher may raise."""


class Plan:
    """Prices, checks, applies and undoes a change, in time proportional to the periods that it touches.

    It only ever holds a plan that obeys every rule. Moves read it; searches change it.
    """

    allowance: float
    """The search will take no change whose price is this or more, so a move need not propose one."""

    def __init__(self, solution: Solution) -> None:
        self._ledger = Ledger(solution)
        self._cost = solution.cost
        self._history: list[tuple[Change, float, int, list[Write]]] = []
        self._version = self._versions = 0
        self._watcher: Watcher | None = None
        self._audited = 0, solution
        self.allowance = inf

    @property
    def instance(self) -> Instance:
        """The problem that this plan solves."""
        return self._ledger.instance

    @property
    def cost(self) -> float:
        """The total cost, kept up to date change by change."""
        return self._cost

    @property
    def version(self) -> int:
        """A number that is the same only while the plan is. Undoing a change brings the earlier one back."""
        return self._version

    def follows(self, version: int, change: Change) -> bool:
        """Whether this is the plan of that version after that one change: for moves that keep state."""
        return bool(self._history) and self._history[-1][2] == version and self._history[-1][0] == change

    @property
    def least_gain(self) -> float:
        """A smaller saving is rounding noise."""
        return tolerances.GAIN * self._cost

    def deliveries(self) -> Iterator[tuple[int, int, float]]:
        """`(lot, period, quantity)` in order of period. It stays current if the plan changes on the way."""
        for period, sources in enumerate(self._ledger.sources):
            for lot in sorted(sources):
                if lot in sources:
                    yield lot, period, sources[lot]

    def sources(self, period: int) -> dict[int, float]:
        """The lots that serve a period, and with how much."""
        return dict(sorted(self._ledger.sources[_index(period)].items()))

    def served_by(self, lot: int) -> dict[int, float]:
        """The periods that a lot serves, and with how much."""
        return {
            t: quantity for (fate, t), quantity in sorted(self._ledger.fates[_index(lot)].items()) if fate == DELIVER
        }

    def open_lots(self, start: int = 0, stop: int | None = None) -> list[int]:
        """The periods in `range(start, stop)` that produce."""
        size, n = self._ledger.size, self._ledger.n
        return [lot for lot in range(max(start, 0), n if stop is None else min(stop, n)) if size[lot]]

    def size(self, lot: int) -> float:
        """A lot's quantity on arrival."""
        return self._ledger.size[_index(lot)]

    def stock(self, period: int) -> float:
        """The stock at the end of a period."""
        return self._ledger.stock[_index(period)]

    def room(self, period: int) -> float:
        """The storage left free at the end of a period."""
        return self._ledger.storage[_index(period)] - self._ledger.stock[period]

    def lost(self, period: int) -> float:
        """The demand of a period that is never served."""
        return self._ledger.lost[_index(period)]

    def price(self, change: Change) -> float:
        """How much a change would add to the cost: negative for a gain, infinite if it breaks a rule.

        It is also infinite for a stale change, which takes away what is no longer there. One that fits no plan of
        the instance, such as one for a lot that does not exist, raises `InputError`.
        """
        effect = self._assess(change, inf)
        return effect.price if effect else inf

    def attempt(self, change: Change) -> bool:
        """Apply a change if it breaks no rule and its price is below `allowance`. Says whether it did."""
        effect = self._assess(change, self.allowance)
        if effect:
            self._apply(change, effect)
        return bool(effect)

    def apply(self, change: Change) -> None:
        """Apply a change at any price. Raises `AuditError` if it breaks a rule or is stale."""
        if not (effect := self._assess(change, inf)):
            raise AuditError(f"{change} breaks a rule, or takes away what is not there")
        self._apply(change, effect)

    def undo(self) -> None:
        """Take back the last change, exactly."""
        change, cost, self._version, writes = self._history.pop()
        self._ledger.write(writes)
        if self._watcher:
            self._watcher.undone(change, self._cost - cost)
        self._cost = cost

    def commit(self) -> None:
        """Keep the changes so far for good, and free the memory that undoing them needs."""
        self._history.clear()

    def rollback(self) -> None:
        """Take back every change since the last `commit()`."""
        while self._history:
            self.undo()

    def solution(self) -> Solution:
        """The plan as it stands, audited."""
        if self._audited[0] != self._version:
            self._audited = self._version, self._audit()
        return self._audited[1]

    def _audit(self) -> Solution:
        ledger, steps = self._ledger, self._ledger.steps()
        deliveries = [(lot, period, quantity) for lot, fate, period, quantity in steps if fate == DELIVER]
        discards = [(lot, period, quantity) for lot, fate, period, quantity in steps if fate == DISCARD]
        sizes = None
        if (pack := self.instance.lot_multiple) or any(fate == KEEP and lot < ledger.n for lot, fate, _, _ in steps):
            sizes = [pack * round(size / pack) if pack else size for size in ledger.size[: ledger.n]]
        return Solution(self.instance, deliveries, sizes, discards)

    def _assess(self, change: Change, allowance: float) -> Effect | None:
        ledger = self._ledger
        try:
            effect = ledger.assess(steps_of(change))
        except Nonsense as error:
            if self._watcher:
                self._watcher.refused(change, self, error)
            if isinstance(error, Missing):
                return None
            raise
        if effect is None or (effect.price >= allowance and not ledger.guards_floor):
            return None
        price = effect.price + ledger.assess_stock(effect)
        return Effect(price, effect.writes, effect.claims) if price < allowance else None

    def _apply(self, change: Change, effect: Effect) -> None:
        self._history.append((change, self._cost, self._version, self._ledger.write(effect.writes)))
        self._cost += effect.price
        self._version = self._versions = self._versions + 1
        if self._watcher:
            self._watcher.applied(change, effect.price)


def ledger_of(plan: Plan) -> Ledger:
    """The core's side of a plan."""
    return plan._ledger  # noqa: SLF001


def watch(plan: Plan, watcher: Watcher) -> None:
    """Have a plan report to a watcher from now on."""
    plan._watcher = watcher  # noqa: SLF001


def _index(number: int) -> int:
    if number < 0:  # A list would count from its end.
        raise IndexError(f"there is no lot or period {number}")
    return number
