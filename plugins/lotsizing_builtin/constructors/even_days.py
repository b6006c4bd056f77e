"""A first guess at each supplier's delivery days."""

import numpy as np

from lotsizing_builtin.constructors.site_draft import SiteDraft
from lotsizing_builtin.kernels import labels, tolls
from lotsizing_builtin.terms import Flags, Floats


def even_days(draft: SiteDraft, rng: np.random.Generator) -> Flags:
    """By supplier and period. The first day that is possible is always one, and the others follow at random offsets."""
    able = draft.sharing.orders[..., tolls.ABLE] > 0
    days = np.zeros(able.shape, dtype=bool)
    for own, possible, interval in zip(days, able, _intervals(draft), strict=True):
        if len(open_days := np.flatnonzero(possible)):
            wanted = open_days[0] + np.arange(rng.uniform(0.3, 1) * interval, len(own), interval)
            own[open_days[np.searchsorted(open_days, np.append(wanted, open_days[0]), side="right") - 1]] = True
    return days


def _intervals(draft: SiteDraft) -> Floats:
    """The economic one, as far as shelf lives and stores allow, but long enough to reach the minimum order."""
    items, sharing, firsts = draft.items, draft.sharing, draft.groups[:-1]
    demand, price = (items.series[..., field].mean(axis=1) for field in (labels.DEMAND, labels.PRICE))
    fresh = items.rates[items.lots[items.facts[:, labels.FIRST_LOT], labels.RATES]]
    supplied = sharing.supplier[firsts] >= 0

    def by_supplier(values: Floats) -> Floats:
        return np.maximum(np.add.reduceat(values, firsts)[supplied], 1e-300)

    value, carrying = (
        by_supplier(demand * price),
        by_supplier(demand * (fresh[:, labels.HOLDING] + price * fresh[:, labels.DECAY])),
    )
    life = by_supplier(demand * items.facts[:, labels.LONGEST]) / by_supplier(demand)
    taken = np.bincount(
        sharing.tied_to, sharing.ties[:, tolls.PER_STOCK] * np.repeat(demand, np.diff(sharing.first_tie))
    )
    room = sharing.limits[: len(taken), :, tolls.CAPACITY].mean(axis=1)[taken > 0] / taken[taken > 0]
    with np.errstate(over="ignore"):
        interval = np.minimum(np.sqrt(2 * draft.stakes[supplied] / carrying), 0.6 * life).clip(
            max=2 * room.min(initial=np.inf)
        )
        return np.maximum(interval, sharing.orders[..., tolls.LEAST].mean(axis=1) / value).clip(1, draft.site.n)
