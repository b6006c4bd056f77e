"""Today: what is left to do, in order."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from lotsizing.web.cards import cards_of
from lotsizing.web.data import days
from lotsizing.web.data.entries import current
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.purchases import dues
from lotsizing.web.models import Record, SeenFile, Settings
from lotsizing.web.rendering import Now, now_of, page, url
from lotsizing.web.views.make import made_today, tasks_of
from lotsizing.web.views.setup import progress_of

_ACTIONS = {
    "failed": (_("No order, since the forecast failed"), _("Items"), "items"),
    "far-from-books": (_("A count or some waste is far more than there can have been"), _("History"), "history"),
    "unfinished-day": (
        _("The last day sold very little. If it was not over, export it again"),
        _("Add sales"),
        "upload",
    ),
    "supplier-away": (_("An order is due while its supplier is away"), _("Receive"), "receive"),
    "short-ingredient": (_("There is too little of an ingredient to make enough. Fetch some"), _("Receive"), "receive"),
    "full-store": (_("A store will be too full. Make room, or order less"), _("Orders"), "orders"),
    "no-room": (_("Not ordered, since the least that can be ordered may not fit"), _("Settings"), "settings"),
    "large-order": (_("Far more is ordered than usual. Check the unit and the pack"), _("Items"), "items"),
    "not-selling": (_("Not sold for a while. Is it off the menu, or was the shop closed?"), _("Calendar"), "calendar"),
    "no-sales": (_("No sales yet. If it is new, say what you expect"), _("Calendar"), "calendar"),
    "waste": (_("Much of the stock will go to waste. Use it first"), _("Waste"), "waste"),
}
"""The kinds of notice that call for an action, the most urgent first: what to say, and the button with its route."""


class Alert(NamedTuple):
    text: str
    detail: str
    button: str
    address: str


def today(request: HttpRequest) -> HttpResponse:
    now, catalogue, last = now_of(request), Catalogue(), days.last_sales()
    if last is None or not catalogue.items():
        return redirect("setup")
    plans = [(catalogue.by_id[pk], plan) for pk, plan in now.items.items() if pk in catalogue.by_id]
    counted = {*current(Record.COUNT).filter(date=now.today).values_list("product", flat=True)}
    kinds = {notice.kind for notice in now.plan.notices} if now.plan else set()
    return page(
        request,
        "today",
        last_sales=last,
        lacks_sales="missing-sales" in kinds or (last < now.today - timedelta(1) and "old-sales" in kinds),
        to_count=[item for item, plan in plans if plan.count_today and item.pk not in counted],
        counted=len(counted),
        to_fetch=[(item, plan.fetch) for item, plan in plans if plan.fetch and plan.books.counted],
        dues=[due for due in dues(now.settings, now.today) if due.date <= now.today],
        made=(made := made_today(now) if any(item.is_made for item in catalogue.items()) else None),
        to_make=tasks_of(now, catalogue, made or []),
        cards=cards_of(now, catalogue.by_id),
        alerts=[*_alerts(now, catalogue)],
        progress=progress_of(catalogue),
        files=SeenFile.objects.exclude(problem="", has_changed=False),
        upkeep_error=settings.PLANNER.upkeep_error,
    )


def _alerts(now: Now, catalogue: Catalogue) -> Iterator[Alert]:
    notices = now.plan.notices if now.plan else ()
    for kind, (text, button, route) in _ACTIONS.items():
        if own := [notice for notice in notices if notice.kind == kind]:
            detail = ", ".join(dict.fromkeys(notice.item or notice.text for notice in own[:8])) + ", …" * (len(own) > 8)
            item = catalogue.find(own[0].item or "") if route == "items" and len(own) == 1 else None
            address = url("item", item.pk) if item else url(route, "sales") if route == "upload" else url(route)
            yield Alert(text, detail, button, address)


def status(request: HttpRequest) -> HttpResponse:
    """A page that waits for the orders or for the backtest asks this."""
    replay = settings.PLANNER.replay
    is_running = replay is not None and not replay.is_done
    return JsonResponse({"fresh": now_of(request).is_fresh, "replay": replay.share if is_running else None})


@require_POST
def dismiss(request: HttpRequest) -> HttpResponse:
    if "notes" in request.POST:
        Settings.objects.update(notes=[])
    else:
        SeenFile.objects.update(has_changed=False, problem="")
    return redirect("today")
