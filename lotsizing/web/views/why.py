"""Why this much? One item's sales, forecast and stock, in the charts that the command's pages have."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from lotsizing.model.timeline import Timeline
from lotsizing.ordering.order_results import Effect
from lotsizing.reports.drawing import BAND, DEMAND, FULL, LEFT, LINE, LOT, RIGHT, Frame, Series
from lotsizing.reports.structure import Figure
from lotsizing.web.languages import day, number, percent
from lotsizing.web.models import Product
from lotsizing.web.plans import ItemPlan
from lotsizing.web.rendering import Now, now_of, page
from lotsizing.web.views.calendar import named_drivers


class _Days:
    """Names a chart's days in the user's format."""

    step = "day"

    def __init__(self, first: date) -> None:
        self._first, self.timeline = first, Timeline.of_dates(first, "day", 1)

    def short(self, period: int, *, weekday: bool, year: bool) -> str:
        return day(self._first + timedelta(period), "MMMd")


def chart(title: str, first: date, series: Sequence[Series]) -> Figure:
    return Frame(_Days(first), range(len(series[0].values))).figure(title, series)


def why(request: HttpRequest, pk: int) -> HttpResponse:
    now, item = now_of(request), get_object_or_404(Product, pk=pk)
    plan = now.items.get(pk)
    return page(
        request,
        "why",
        item=item,
        plan=plan,
        counted=plan and plan.books.counted and date.fromisoformat(plan.books.counted),
        until=plan and now.today + timedelta(plan.covers - 1),
        effects=[_effect_text(effect, item, now) for effect in plan.effects] if plan else [],
        charts=_charts(plan, now.today) if plan else [],
    )


def _effect_text(effect: Effect, item: Product, now: Now) -> str:
    """Such as "Promotion from Thu 11 Mar: about 3 times the usual."."""
    what = ", ".join(named_drivers(effect.drivers, now.settings.currency))
    what += f" ({effect.sold})" * (effect.sold != item.name)
    if effect.start:
        text, when = _("%(what)s from %(day)s: %(size)s."), effect.start
    else:
        text, when = _("%(what)s until %(day)s: %(size)s."), effect.stop - 1
    return str(capfirst(text % {"what": what, "day": day(now.today + timedelta(when)), "size": _size(effect.factor)}))


def _size(factor: float) -> str:
    """As `Effect.size`, in the user's language."""
    if factor >= 1.75:
        return str(_("about %s times the usual") % number(float(f"{factor:.2g}")))
    if abs(change := factor - 1) < 0.02:
        return str(_("no effect is known yet, so none is applied"))
    return str((_("about %s more than usual") if change > 0 else _("about %s less than usual")) % percent(abs(change)))


def _charts(plan: ItemPlan, today: date) -> list[Figure]:
    past = np.full(len(plan.sales), np.nan)
    low, high, mean = (np.r_[past, each] for each in (plan.low, plan.high, plan.mean))
    forecast = [
        Series(_("used"), DEMAND, np.pad(plan.sales, (0, len(plan.mean)))),
        Series(_("8 times in 10"), BAND, high, FULL, base=low),
        Series(_("forecast"), LOT, mean, LINE),
    ]
    stock = [Series(_("new orders"), LOT, plan.outlook, LEFT), Series(_("left at night"), DEMAND, plan.stock, RIGHT)]
    return [
        chart(_("Recent use and the forecast"), today - timedelta(len(past)), forecast),
        chart(_("The stock, if all sells as forecast"), today, stock),
    ]
