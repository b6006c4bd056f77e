"""Axes and shapes, as SVG.

Positions are percentages and text has a fixed size, so one drawing suits a phone, a desktop and paper. They are
written directly, since a plotting library would take minutes over the 1,500 charts of 500 items.
"""

from collections.abc import Callable, Sequence
from html import escape
from itertools import cycle, pairwise
from math import ceil, floor, log10
from typing import NamedTuple, Protocol

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.model.timeline import Timeline
from lotsizing.reports.structure import Figure
from lotsizing.wording import printable

MOST_BARS = 112
"""A longer horizon is drawn in groups of periods."""
CLOSE_UP = 56
"""Of such a horizon, so many periods are also drawn one by one."""

_INK, FAINT, DEMAND, LOT, LIMIT = "#33413b", "#dde3e0", "#b9c4bf", "#1d6f54", "#b3261e"
BAND = "#8fd0b1"
_POINTS = (LOT, "#de8f3a", "#4a6fb5", "#9c4f21", "#7a4fa3")
_TOP, _HEIGHT = 30, 140


def group_size(periods: range, step: str) -> int:
    """How many periods one bar stands for. Days go by whole weeks."""
    size = 1 if len(periods) <= MOST_BARS else ceil(2 * len(periods) / MOST_BARS)
    return 7 * ceil(size / 7) if size > 1 and step == "day" else size


WIDE, FULL, LEFT, RIGHT, LINE = (0.08, 0.84), (0, 1), (0.08, 0.42), (0.5, 0.42), None
"""Where a bar begins within its period, and its width. `LINE` draws a step line instead."""


class Series(NamedTuple):
    """One value for each bar of a frame. NaN leaves a gap."""

    name: str
    colour: str
    values: Floats
    shape: tuple[float, float] | None = WIDE
    base: Floats | float = 0.0
    """Where the bars begin, if they stand on others."""


class Names(Protocol):
    """Labels the horizontal axis, as `PeriodNames` does."""

    @property
    def timeline(self) -> Timeline: ...

    @property
    def step(self) -> str: ...

    def short(self, period: int, *, weekday: bool, year: bool) -> str: ...


class Frame:
    """The axes of a chart over time."""

    def __init__(self, names: Names, periods: range) -> None:
        self._names, self._periods = names, periods
        self.size = group_size(periods, self._names.step)
        self.starts = list(periods[:: self.size])

    def totals(self, series: Floats) -> Floats:
        return np.add.reduceat(series[: self._periods.stop], self.starts)

    def peaks(self, series: Floats) -> list[int]:
        """The period of each bar in which a series is highest."""
        shown = series[: self._periods.stop]
        return [start + int(shown[start : start + self.size].argmax()) for start in self.starts]

    def figure(self, title: str, series: Sequence[Series], detail: str = "", *, long_names: bool = False) -> Figure:
        """With `long_names`, the legend is left to the page, where it can wrap."""
        legend = [(each.name, each.colour) for each in series]
        top = _ceiling(max((np.nan_to_num(each.values).max() for each in series), default=0))
        shapes = "".join(_bars(each, top, *each.shape) if each.shape else _steps(each, top) for each in series)
        stretched = f'viewBox="0 0 {len(self.starts)} 100" preserveAspectRatio="none" overflow="visible"'
        plot = _grid(lambda share: _compact(top * share))
        plot += f'<svg y="{_TOP}" height="{_HEIGHT}" {stretched}>{shapes}</svg>{self._dates()}'
        body = f'{_legend([] if long_names else legend)}<svg x="42" width="86%" overflow="visible">{plot}</svg>'
        return Figure(title, svg(title, _TOP + _HEIGHT + 24, body), detail, legend if long_names else ())

    def _dates(self) -> str:
        """The horizontal axis, with as many labels as fit on a phone."""
        count, plot = len(self.starts), ""
        names, long = self._names, len(self._periods) > 200
        labels = [names.short(t, weekday=False, year=long) for t in self.starts]
        labels = labels if names.timeline.first else [names.timeline.label(t) for t in self.starts]
        labels = [label.split(" ", 1)[1] for label in labels] if long and names.step in ("day", "week") else labels
        every = ceil(count / max(250 // (7 * min(max(map(len, labels)), 12) + 6), 1))
        every = 7 * ceil(every / 7) if every > 3 and self.size == 1 and names.step == "day" else every
        for k in range(0, count, every):
            at = 100 * (k + 0.5) / count
            plot += (
                f'<line x1="{at:.2f}%" x2="{at:.2f}%" y1="{_TOP + _HEIGHT}" y2="{_TOP + _HEIGHT + 4}" stroke="{_INK}"/>'
            )
            plot += text(f"{at:.2f}%", _TOP + _HEIGHT + 18, labels[k][:12], "middle" if at < 95 else "end")
        return plot


def shares_chart(
    title: str, axes: tuple[str, str], curve: Sequence[tuple[float, float]], points: Sequence[tuple[str, float, float]]
) -> str:
    """One share against another: a curve, and named points. The horizontal axis ends at 100%."""
    every = [*curve, *(point[1:] for point in points)]
    width, top = min(_ceiling(max(1 - x for x, _ in every) or 0.01), 1.0), _ceiling(max(y for _, y in every) or 0.01)

    def at(x: float, y: float) -> tuple[str, str]:
        return f"{100 * (1 - (1 - x) / width):.2f}%", f"{_TOP + _HEIGHT * (1 - y / top):.1f}"

    plot = text("50%", _TOP + _HEIGHT + 34, f"share {axes[0]} across, share {axes[1]} up", "middle")
    plot += _grid(lambda share: f"{100 * top * share:.3g}%")
    for share in (0, 0.5, 1):
        plot += text(f"{100 * share:g}%", _TOP + _HEIGHT + 18, f"{100 * (1 - width * (1 - share)):.4g}%", "middle")
    for (x1, y1), (x2, y2) in pairwise(at(*point) for point in curve):
        plot += f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="{LOT}" stroke-width="1.5"/>'
    legend = [(name, colour) for (name, _, _), colour in zip(points, cycle(_POINTS))]
    for (_, *point), (_, colour) in reversed(list(zip(points, legend, strict=True))):
        plot += '<circle cx="{}" cy="{}" r="5" fill="{}"/>'.format(*at(*point), colour)
    return svg(title, _TOP + _HEIGHT + 40, f'{_legend(legend)}<svg x="42" width="82%" overflow="visible">{plot}</svg>')


def _grid(label: Callable[[float], str]) -> str:
    """Lines at the bottom, the middle and the top, each labelled by its share of the height."""
    heights = {share: _TOP + _HEIGHT * (1 - share) for share in (0, 0.5, 1)}
    return "".join(
        f'<line x2="100%" y1="{y:g}" y2="{y:g}" stroke="{FAINT}"/>' + text("-6", y + 4, label(share), "end")
        for share, y in heights.items()
    )


def _legend(entries: Sequence[tuple[str, str]]) -> str:
    body, x = "", 0.0
    for label, colour in entries:
        body += f'<rect x="{x:.0f}" y="2" width="10" height="10" fill="{colour}"/>' + text(f"{x + 14:.0f}", 11, label)
        x += 22 + min(8.5 * len(label), 30 + 5.5 * len(label))
    return body


def svg(title: str, height: int, body: str) -> str:
    label = escape(printable(title))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="100%" height="{height}" role="img" aria-label="{label}" '
        f'font-family="system-ui,sans-serif" font-size="12" fill="{_INK}">{body}</svg>'
    )


def text(x: str, y: float, words: str, anchor: str = "start") -> str:
    aligned = f' text-anchor="{anchor}"' * (anchor != "start")
    return f'<text x="{x}" y="{y:g}"{aligned}>{escape(printable(words))}</text>'


def _bars(series: Series, top: float, offset: float, width: float) -> str:
    low = np.broadcast_to(series.base, series.values.shape)
    pairs = zip((100 - 100 * low / top).tolist(), (100 - 100 * series.values / top).tolist(), strict=True)
    path = "".join(f"M{k + offset:g} {a:.1f}V{b:.1f}h{width:g}V{a:.1f}z" for k, (a, b) in enumerate(pairs) if b < a)
    return f'<path d="{path}" fill="{series.colour}"/>'


def _steps(series: Series, top: float) -> str:
    path, before = "", np.nan
    for k, y in enumerate((100 - 100 * series.values / top).tolist()):
        if y == y:
            path += "h1" if y == before else f"V{y:.1f}h1" if before == before else f"M{k} {y:.1f}h1"
        before = y
    stroke = f'stroke="{series.colour}" stroke-width="1.5" vector-effect="non-scaling-stroke"'
    return f'<path d="{path}" fill="none" {stroke}/>'


def _ceiling(value: float) -> float:
    """A round number at or above a value, whose half is round too."""
    unit = 10.0 ** floor(log10(value)) if value > 0 else 1.0
    return unit * next(step for step in (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10) if step * unit >= value * (1 - 1e-9))


def _compact(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if value >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.3g}{suffix}"
    return f"{value:,.4g}"
