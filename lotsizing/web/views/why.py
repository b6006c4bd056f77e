"""Why this much? One item's sales, forecast and stock, in the charts that the command's pages have."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from lotsizing.model.timeline import Timeline
from lotsizing.reports.drawing import BAND, DEMAND, FULL, LEFT, LINE, LOT, RIGHT, Frame, Series
from lotsizing.reports.structure import Figure
from lotsizing.web.languages import day
from lotsizing.web.models import Product
from lotsizing.web.plans import ItemPlan
from lotsizing.web.rendering import now_of, page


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
        charts=_charts(plan, now.today) if plan else [],
    )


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
