"""How near a forecast came to the sales of a replay."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.ordering.history import ItemHistory
from lotsizing.ordering.reasons import band


class Accuracy(NamedTuple):
    """Each period's sales against the forecast of its own morning. Closed periods are left out."""

    forecaster: str
    error: float
    """The absolute errors of the mean, as a share of the sales."""
    bias: float
    """How much more was forecast than sold, as a share of the sales."""
    held: float
    """The share of periods whose sales lay in the band from 10 to 90%."""


def accuracy_of(forecaster: str, history: ItemHistory, scenarios: Sequence[Floats]) -> Accuracy | None:
    """From the scenarios of each replayed period. `None` if nothing was sold."""
    stop = history.today + len(scenarios)
    is_open = history.factors(history.today, stop) > 0
    if not (sold := history.sales[history.today : stop][is_open]).any():
        return None
    rows = np.array(scenarios)[is_open].T
    errors, (low, high) = rows.mean(axis=0) - sold, band(rows)
    held = (low <= sold * (1 + 1e-9)) & (sold <= high * (1 + 1e-9))
    return Accuracy(
        forecaster, float(np.abs(errors).sum() / sold.sum()), float(errors.sum() / sold.sum()), held.mean().item()
    )


def mean_accuracies(accuracies: Iterable[Accuracy]) -> tuple[Accuracy, ...]:
    """For each forecaster, the mean over some items."""
    by_name: dict[str, list[tuple[float, ...]]] = {}
    for each in accuracies:
        by_name.setdefault(each.forecaster, []).append(each[1:])
    return tuple(Accuracy(name, *np.mean(own, axis=0).tolist()) for name, own in by_name.items())
