"""History: every entry with its records, and undo."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, F, Max, Min, Window
from django.db.models.functions import RowNumber
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _, gettext_lazy

from lotsizing.errors import InputError
from lotsizing.web.data.edits import revert
from lotsizing.web.data.entries import UNDOABLE, set_undone
from lotsizing.web.data.products import check_recipes
from lotsizing.web.data.sales import check_exports
from lotsizing.web.models import Entry, Event, Record, SalesDay
from lotsizing.web.questions import without_flags
from lotsizing.web.rendering import back_to_origin, now_of, page
from lotsizing.web.views.calendar import described
from lotsizing.web.views.changes import Change, Describer
from lotsizing.web.views.waste import REASONS

_KINDS = {
    "count": gettext_lazy("Stock count"),
    "order": gettext_lazy("Order"),
    "delivery": gettext_lazy("Delivery"),
    "batch": gettext_lazy("Batch"),
    "waste": gettext_lazy("Waste"),
    "sales": gettext_lazy("Sales"),
    "calendar": gettext_lazy("Calendar"),
    "edit": gettext_lazy("Change"),
}
_ON_A_PAGE, _FIRST_RECORDS = 25, 4


class Row(NamedTuple):
    entry: Entry
    title: str
    records: list[Record]
    total: int
    """How many records it has in all."""
    span: dict[str, Any] | None
    """The `first` and `last` day of its sales or its event."""
    event: str
    changes: list[Change]
    can_be_undone: bool


def _rows(request: HttpRequest, entries: Sequence[Entry], most: int) -> list[Row]:
    """Each with at most so many of its records."""
    own, describer = Record.objects.filter(entry__in=entries), Describer(now_of(request).settings.currency)
    changes = {each.pk: [*islice(describer.changes(each), most)] for each in entries}
    counts = dict(own.values("entry").annotate(count=Count("pk")).values_list("entry", "count"))
    first = own.annotate(rank=Window(RowNumber(), partition_by=F("entry"), order_by="pk")).filter(rank__lte=most)
    records = [
        *Record.objects.filter(pk__in=first.values("pk")).select_related("product", "purchase__supplier").order_by("pk")
    ]
    sales = SalesDay.objects.filter(entry__in=entries).values("entry").annotate(first=Min("date"), last=Max("date"))
    events = {
        each.entry_id: each for each in Event.objects.filter(entry__in=entries).select_related("product", "supplier")
    }
    spans = {each["entry"]: each for each in sales} | {
        pk: {"first": each.date, "last": each.until} for pk, each in events.items()
    }
    return [
        Row(
            each,
            _KINDS.get(each.kind) or (_("Retired") if each.kind == "retire" else _KINDS["edit"]),
            [record for record in records if record.entry_id == each.pk],
            counts.get(each.pk, len(each.edits) * (len(each.edits) > most)),
            spans.get(each.pk),
            described(events[each.pk], now_of(request).settings.currency) if each.pk in events else "",
            changes[each.pk],
            each.kind in UNDOABLE,
        )
        for each in entries
    ]


def history(request: HttpRequest) -> HttpResponse:
    kind = request.GET.get("kind", "")
    entries = Entry.objects.filter(**{"kind": kind} if kind in _KINDS else {}).order_by("-pk")
    listed = Paginator(entries, _ON_A_PAGE).get_page(request.GET.get("page"))
    return page(
        request,
        "history",
        rows=_rows(request, [*listed], _FIRST_RECORDS),
        listed=listed,
        kinds=_KINDS,
        kind=kind,
        reasons=REASONS,
    )


def entry(request: HttpRequest, pk: int) -> HttpResponse:
    """A post says which state it wants, so a second tap changes nothing."""
    found = get_object_or_404(Entry, pk=pk)
    if request.method != "POST" or found.kind not in UNDOABLE:
        return page(request, "history", rows=_rows(request, [found], 10**6), listed=None, reasons=REASONS)
    try:
        with transaction.atomic():
            _set_undone(Entry.objects.get(pk=pk), "undo" in request.POST)
        messages.success(
            request, _("It is undone. History can bring it back.") if "undo" in request.POST else _("It counts again.")
        )
    except InputError as error:
        messages.error(request, without_flags(str(error)))
    settings.PLANNER.wake()
    return back_to_origin(request, "history")


def _set_undone(found: Entry, is_undone: bool) -> None:
    if bool(found.undone) == is_undone:
        return
    if found.edits and not revert(found, to_old=is_undone):
        raise InputError(_("Later entries rest on this one. Undo those first."))
    set_undone(found, is_undone)
    check_recipes()
    if found.kind == "sales" and not is_undone:
        check_exports()
