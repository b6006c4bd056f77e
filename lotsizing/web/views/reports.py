"""Reports: waste and variance by week, spending by supplier, price changes, and the backtest."""

from collections import defaultdict
from datetime import date, timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from lotsizing.web.data import spending
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.spending import monday_of
from lotsizing.web.models import Supplier
from lotsizing.web.rendering import now_of, page, url

_WEEKS, _MOST_ROWS = 12, 10


def reports(request: HttpRequest) -> HttpResponse:
    """A stretch between two counts belongs to the week in which it ends."""
    if request.method == "POST":
        settings.PLANNER.start_replay()
        return redirect(f"{url('reports')}#backtest")
    now = now_of(request)
    since = monday_of(now.today) - timedelta(weeks=_WEEKS - 1)
    came, waste = spending.arrivals(since, now.today), spending.waste_by_week(since)
    bought, variance = defaultdict[date, float](float), defaultdict[date, float](float)
    by_supplier, by_item = defaultdict[int | None, float](float), defaultdict[str, float](float)
    for each in came:
        bought[monday_of(each.date)] += each.quantity * each.price
        by_supplier[each.supplier] += each.quantity * each.price
    for stretch in now.plan.variances if now.plan else ():
        if (end := date.fromisoformat(stretch.end)) >= since:
            variance[monday_of(end)] += stretch.value
            by_item[stretch.item] += stretch.value
    names = dict(Supplier.objects.values_list("pk", "name"))
    return page(
        request,
        "reports",
        weeks=[
            (week, bought[week], waste[week], variance[week])
            for week in sorted({*bought, *waste, *variance}, reverse=True)
        ],
        items=sorted((each for each in by_item.items() if abs(each[1]) >= 0.005), key=lambda each: -abs(each[1]))[
            :_MOST_ROWS
        ],
        suppliers=sorted(((names.get(pk), value) for pk, value in by_supplier.items()), key=lambda each: -each[1]),
        changes=[*spending.price_changes(came)][::-1][: 2 * _MOST_ROWS],
        products=Catalogue().by_id,
        replay=settings.PLANNER.replay,
    )
