"""An item's three charts, as SVG.

Positions are percentages and text has a fixed size, so one drawing suits a phone, a desktop and paper. They are
written directly, since a plotting library would take minutes over the 1,500 charts of 500 items.
"""

from collections.abc import Sequence
from html import escape
from math import ceil, floor, log10

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats
from lotsizing.model.instance import tables_of
from lotsizing.model.result import Result
from lotsizing.model.solution import Solution, trace_of
from lotsizing.wording import figure, printable
from lotsizing.writing import summary
from lotsizing.writing.calendar import Calendar

MOST_BARS = 112
"""A longer horizon is drawn in groups of periods."""

_INK, _FAINT, _DEMAND, _LOT, _LIMIT = "#33413b", "#dde3e0", "#b9c4bf", "#1d6f54", "#b3261e"
_AGES = ("#8fd0b1", "#4ba58a", "#e3c04d", "#de8f3a", "#9c4f21")
_TOP, _HEIGHT = 30, 140


def charts(result: Result) -> dict[str, str]:
    """The report's charts of one item as SVG documents, under the keys `lots`, `stock` and `costs`."""
    if (solution := result.solution) is None:
        raise InputError(f"{result.instance.name} has no plan to draw: {result.reason}")
    periods = range(solution.instance.n)
    return {
        "lots": lots_chart(solution, periods),
        "stock": stock_chart(solution, periods),
        "costs": costs_chart(solution),
    }


def group_size(periods: range, step: str) -> int:
    """How many periods one bar stands for. Days go by whole weeks."""
    size = 1 if len(periods) <= MOST_BARS else ceil(2 * len(periods) / MOST_BARS)
    return 7 * ceil(size / 7) if size > 1 and step == "day" else size


def lots_chart(solution: Solution, periods: range) -> str:
    """Demand and lots, side by side."""
    frame = _Frame(solution, periods)
    demand, lots = frame.totals(solution.instance.demand), frame.totals(solution.production)
    top = _ceiling(max(demand.max(), lots.max()))
    if frame.size > 1:
        shapes = _bars(0 * demand, demand, top, _DEMAND, 0, 1) + _steps(lots, top, _LOT)
    else:
        shapes = _bars(0 * demand, demand, top, _DEMAND, 0.08, 0.42) + _bars(0 * lots, lots, top, _LOT, 0.5, 0.42)
    return frame.svg("Demand and lots", top, shapes, [("demand", _DEMAND), ("lots", _LOT)])


def stock_chart(solution: Solution, periods: range) -> str:
    """Stock at the end of each period by age, against the limit. A group shows its fullest period."""
    instance, frame = solution.instance, _Frame(solution, periods)
    lot, period, quantity = trace_of(solution).held
    born = tables_of(instance).arrival - np.array([0] * instance.n + [receipt.age for receipt in instance.receipts])
    age = period - born[lot]
    span = ceil((int(age.max(initial=0)) + 1) / len(_AGES))
    by_age = np.zeros((len(_AGES), instance.n))
    np.add.at(by_age, (age // span, period), quantity)
    fullest = [
        start + int(solution.stock[start : min(start + frame.size, periods.stop)].argmax()) for start in frame.starts
    ]
    levels, limit = (
        np.cumsum([np.zeros(len(fullest)), *by_age[:, fullest]], axis=0),
        instance.storage_capacity[fullest],
    )
    peak = levels[-1].max()
    shown = limit <= 4 * peak if peak else limit < np.inf  # A limit far above the stock would flatten it.
    top = _ceiling(max(peak, limit[shown].max(initial=0)))
    shapes, legend = "", list[tuple[str, str]]()
    for k, colour in enumerate(_AGES):
        if by_age[k, fullest].any():
            shapes += _bars(levels[k], levels[k + 1], top, colour, 0.08, 0.84)
            ages = f"{k * span}" if span == 1 else f"{k * span}–{(k + 1) * span - 1}"
            legend.append((ages if legend else f"age {ages}", colour))
    if shown.any():
        shapes += _steps(np.where(shown, limit, np.nan), top, _LIMIT)
    if limit.min() < np.inf:
        legend.append(("limit" if shown.any() else f"limit {figure(limit.min())}", _LIMIT))
    return frame.svg("Stock by age", top, shapes, legend or [("no stock is held", "none")])


def costs_chart(solution: Solution) -> str:
    """A bar for each part of the cost."""
    parts, body = summary.cost_parts(solution), ""
    for row, (name, cost) in enumerate(parts):
        y, share = 34 * row + 14, cost / solution.cost
        body += _text("0", y, name) + _text("100%", y, f"{summary.money(cost)} ({share:.0%})", "end")
        body += f'<rect y="{y + 5}" width="100%" height="8" fill="{_FAINT}"/>'
        body += f'<rect y="{y + 5}" width="{100 * share:.2f}%" height="8" fill="{_LOT}"/>'
    return _svg("Cost in parts", max(34 * len(parts), 20), body or _text("0", 14, "no cost"))


class _Frame:
    """The axes of a chart over time."""

    def __init__(self, solution: Solution, periods: range) -> None:
        self._calendar, self._periods = Calendar(solution.instance), periods
        self.size = group_size(periods, self._calendar.step)
        self.starts = list(periods[:: self.size])

    def totals(self, series: Floats) -> Floats:
        return np.add.reduceat(series[: self._periods.stop], self.starts)

    def svg(self, title: str, top: float, shapes: str, legend: Sequence[tuple[str, str]]) -> str:
        body, x = "", 0.0
        for label, colour in legend:
            body += f'<rect x="{x:.0f}" y="2" width="10" height="10" fill="{colour}"/>' + _text(
                f"{x + 14:.0f}", 11, label
            )
            x += 22 + 8.5 * len(label)
        count, plot = len(self.starts), ""
        for share in (0, 0.5, 1):
            y = _TOP + _HEIGHT * (1 - share)
            plot += f'<line x2="100%" y1="{y:g}" y2="{y:g}" stroke="{_FAINT}"/>'
            plot += _text("-6", y + 4, _compact(top * share), "end")
        stretched = f'viewBox="0 0 {count} 100" preserveAspectRatio="none" overflow="visible"'
        plot += f'<svg y="{_TOP}" height="{_HEIGHT}" {stretched}>{shapes}</svg>'
        calendar, long = self._calendar, len(self._periods) > 200
        labels = [calendar.short(t, weekday=False, year=long) for t in self.starts]
        labels = [label.split(" ", 1)[1] for label in labels] if long and calendar.step in ("day", "week") else labels
        every = ceil(count / max(250 // (7 * min(max(map(len, labels)), 12) + 6), 1))
        every = 7 * ceil(every / 7) if every > 3 and self.size == 1 and calendar.step == "day" else every
        for k in range(0, count, every):
            at = 100 * (k + 0.5) / count
            plot += (
                f'<line x1="{at:.2f}%" x2="{at:.2f}%" y1="{_TOP + _HEIGHT}" y2="{_TOP + _HEIGHT + 4}" stroke="{_INK}"/>'
            )
            plot += _text(f"{at:.2f}%", _TOP + _HEIGHT + 18, labels[k][:12], "middle" if at < 95 else "end")
        return _svg(title, _TOP + _HEIGHT + 24, f'{body}<svg x="42" width="86%" overflow="visible">{plot}</svg>')


def _svg(title: str, height: int, body: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="100%" height="{height}" role="img" aria-label="{title}" '
        f'font-family="system-ui,sans-serif" font-size="12" fill="{_INK}">{body}</svg>'
    )


def _text(x: str, y: float, text: str, anchor: str = "start") -> str:
    aligned = f' text-anchor="{anchor}"' * (anchor != "start")
    return f'<text x="{x}" y="{y:g}"{aligned}>{escape(printable(text))}</text>'


def _bars(low: Floats, high: Floats, top: float, colour: str, offset: float, width: float) -> str:
    pairs = zip((100 - 100 * low / top).tolist(), (100 - 100 * high / top).tolist(), strict=True)
    path = "".join(f"M{k + offset:g} {a:.1f}V{b:.1f}h{width:g}V{a:.1f}z" for k, (a, b) in enumerate(pairs) if b < a)
    return f'<path d="{path}" fill="{colour}"/>'


def _steps(values: Floats, top: float, colour: str) -> str:
    path, before = "", np.nan
    for k, y in enumerate((100 - 100 * values / top).tolist()):
        if y == y:
            path += "h1" if y == before else f"V{y:.1f}h1" if before == before else f"M{k} {y:.1f}h1"
        before = y
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.5" vector-effect="non-scaling-stroke"/>'


def _ceiling(value: float) -> float:
    """A round number at or above a value, whose half is round too."""
    unit = 10.0 ** floor(log10(value)) if value > 0 else 1.0
    return unit * next(step for step in (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10) if step * unit >= value * (1 - 1e-9))


def _compact(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if value >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.3g}{suffix}"
    return f"{value:,.4g}"
