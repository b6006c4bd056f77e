"""Finds the rule of `cover.py` that does best on some scenarios, starting from an empty shelf."""

import numpy as np

from lotsizing_builtin.policies.cover import Cover, Future
from lotsizing_builtin.policies.shelves import Shelves
from lotsizing_builtin.terms import Floats

_SHIFTS = np.array([-1.0, -0.35, 0.0, 0.35, 1.0])


def tuned(future: Future, cover: Cover, rounds: int, *, in_batches: bool) -> Cover:
    """Some rounds of a pattern search. Only `in_batches`, as under a setup cost, is the reorder point a choice."""
    terms = future.course.terms
    for _ in range(rounds):
        shapes = _other_shapes(cover, terms.shelf_life or future.course.periods) if in_batches else []
        if terms.service_level:
            better = _at_level(future, [cover, *shapes], min(terms.service_level, 0.9995))
        else:
            covers = [cover, *shapes, *(_shifted(cover, shift) for shift in (-0.6, -0.2, 0.2, 0.6))]
            better = covers[int(_tried(future, covers)[0].argmin())]
        if better == cover:
            break
        cover = better
    return cover


def _other_shapes(cover: Cover, longest: int) -> list[Cover]:
    step = max(round(cover.periods / 4), 1)
    periods = [each for each in (cover.periods - step, cover.periods + step) if 1 <= each <= longest]
    triggers = [cover._replace(trigger=cover.trigger + shift) for shift in (-0.5, 0.5)]
    return [*(cover._replace(periods=each) for each in periods), *triggers]


def _shifted(cover: Cover, shift: float) -> Cover:
    return Cover(cover.periods, *(float(np.clip(each + shift, -4, 12)) for each in cover[1:]))


def _tried(future: Future, covers: list[Cover]) -> tuple[Floats, Floats]:
    """Each rule's mean cost, and the share of demand that it serves once a delivery can have come."""
    shelves = Shelves(future.course, (len(covers), future.demand.shape[1]))
    future.play(shelves, future.limits(covers), -1, covers[0].periods)
    before = future.mean[: min(future.course.row_of, default=0)].sum()
    served = 1 - (shelves.lost.mean(axis=1) - before) / max(future.mean.sum() - before, 1e-30)
    return shelves.cost.mean(axis=1, dtype=np.float64), served


def _at_level(future: Future, shapes: list[Cover], level: float) -> Cover:
    """Each shape is moved up or down until it just serves enough. The cheapest wins, or else the fullest."""
    found = _tried(future, [_shifted(shape, shift) for shape in shapes for shift in _SHIFTS])
    costs, served = (each.reshape(len(shapes), -1) for each in found)
    served = np.maximum.accumulate(served, axis=1)
    if not (able := np.flatnonzero(served[:, -1] >= level)).size:
        best = int(served[:, -1].argmax())
        return _shifted(shapes[best], _SHIFTS[-1] * (served[best, -1] > served[best, 2] + 1e-4))
    shifts = [float(np.interp(level, served[at], _SHIFTS)) for at in able]
    best = int(np.argmin([np.interp(shift, _SHIFTS, costs[at]) for at, shift in zip(able, shifts, strict=True)]))
    return _shifted(shapes[able[best]], shifts[best])
