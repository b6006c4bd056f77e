"""Finds the rule of `cover.py` that does best on some scenarios, starting from an empty shelf."""

import numpy as np

from lotsizing_builtin.policies.cover import Cover, Future
from lotsizing_builtin.policies.shelves import Course, Shelves
from lotsizing_builtin.terms import Floats

_SHIFTS = np.array([-1.0, -0.35, 0.0, 0.35, 1.0])


def tuned(future: Future, cover: Cover, rounds: int) -> Cover:
    """Some rounds of a pattern search."""
    terms = future.course.terms
    for _ in range(rounds):
        shapes = _other_shapes(cover, future.course)
        if terms.service_level:
            better = _at_level(future, [cover, *shapes], min(terms.service_level, 0.9995))
        else:
            covers = [cover, *shapes, *(_shifted(cover, shift) for shift in (-0.6, -0.2, 0.2, 0.6))]
            better = covers[int(_tried(future, covers)[0].argmin())]
        if better == cover:
            break
        cover = better
    return cover


def by_weekday(future: Future, cover: Cover) -> Cover:
    """Try a step up and down of each weekday's level and trigger, and take all that plainly gain."""
    steps = np.diag([0.5] * 7 + [0.7] * 7)
    offsets = np.array(cover.by_weekday)
    covers = [cover._replace(by_weekday=tuple(offsets + step)) for step in (0 * offsets, *steps, *-steps)]
    shelves = Shelves(future.course, (len(covers), future.demand.shape[1]))
    future.play(shelves, future.limits(covers), -1, cover.periods)
    gains = shelves.cost[0] - shelves.cost[1:]
    sure = (gains.mean(axis=1) - 0.5 * gains.std(axis=1) / np.sqrt(gains.shape[1])).reshape(2, -1)
    moves = np.where(sure[0] > sure[1], 1, -1) * (sure.max(axis=0) > 0)
    return cover._replace(by_weekday=tuple(offsets + moves @ steps))


def _other_shapes(cover: Cover, course: Course) -> list[Cover]:
    shapes, life = [], course.terms.shelf_life
    if course.in_batches:
        step = max(round(cover.periods / 4), 1)
        periods = [
            each for each in (cover.periods - step, cover.periods + step) if 1 <= each <= (life or course.periods)
        ]
        shapes += [cover._replace(periods=each) for each in periods]
        shapes += [cover._replace(trigger=cover.trigger + shift) for shift in (-0.5, 0.5)]
    if life and life < 3 * cover.periods + 5 and not any(course.floor):
        for change in (-0.25, 0.25):
            if 0.2 < cover.counted + change <= 1:
                other = cover._replace(counted=cover.counted + change)
                shapes += [other._replace(level=cover.level + times * change) for times in (0, 0.6, 1.5)]
    return shapes


def _shifted(cover: Cover, shift: float) -> Cover:
    level, trigger = (min(max(each + shift, -4.0), 12.0) for each in (cover.level, cover.trigger))
    return cover._replace(level=level, trigger=trigger)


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
