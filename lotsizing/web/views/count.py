"""Count: by place, in packs and loose units."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.model.records import CLOSE, MORNING
from lotsizing.web.data import days
from lotsizing.web.data.entries import append, current, record
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.purchases import dues
from lotsizing.web.forms import Day, Form, Number, saved
from lotsizing.web.models import Entry, Product, Record
from lotsizing.web.rendering import Now, amount, lasts_for_months, now_of, pack_of, page
from lotsizing.web.views.make import made_today

_OPENS, _NOON, _EVENING = 9 * 60, 12 * 60, 22 * 60
_OLDEST_DAYS = 7
"""A phone may keep a count that it could not send. It is taken with its own date for so long."""
_FAR_SHARE, _FAR_DAYS = 0.6, 2
"""A count is questioned if it is off the books by more than this share, so many days' use, and a pack."""


class Shelf(NamedTuple):
    """One item in one place, with the names of its fields."""

    item: Product
    place: str
    packs: str | None
    loose: str


class CountForm(Form):
    date = Day(widget=forms.HiddenInput)
    minute = forms.IntegerField(widget=forms.HiddenInput(attrs={"data-clock": ""}), required=False, min_value=0)
    when = forms.ChoiceField(choices=[(each, each) for each in ("morning", "now", "close")])

    def __init__(self, request: HttpRequest, items: Sequence[Product]) -> None:
        self._now = now = now_of(request)
        minute = days.minute(now.settings)
        super().__init__(request, initial={"date": now.today, "minute": minute, "when": _likely_time(now, minute)})
        self.shelves: list[Shelf] = []
        self.doubts: dict[int, str] = {}
        """By item: why its count is questioned."""
        number = Number()
        for item in items:
            for at, place in enumerate(item.places):
                packs = f"packs-{item.pk}-{at}" if item.pack != 1 and pack_of(item, item.pack) else None
                self.shelves.append(Shelf(item, place, packs, f"loose-{item.pk}-{at}"))
                self.fields |= dict.fromkeys(filter(None, self.shelves[-1][2:]), number)

    def counted(self) -> dict[Product, dict[str, float]]:
        """By item and place. A place whose fields are blank is left out."""
        found: dict[Product, dict[str, float]] = {}
        for item, place, packs, loose in self.shelves:
            whole, rest = self.cleaned_data.get(packs), self.cleaned_data.get(loose)
            if whole is not None or rest is not None:
                found.setdefault(item, {})[place] = float(f"{(whole or 0) * (item.pack or 1) + (rest or 0):.12g}")
        return found

    def clean(self) -> None:
        today, day = self._now.today, self.cleaned_data.get("date")
        if day and not today - timedelta(_OLDEST_DAYS) <= day <= today:
            raise forms.ValidationError(_("This count is of another week. Discard it, and count again."))
        if not (counted := self.counted()) and not self.errors:
            raise forms.ValidationError(_("Nothing is counted yet. Write 0 where there is none."))
        for item, places in counted.items():
            if (doubt := self._doubt(item, places)) and self.data.get(f"sure-{item.pk}") != doubt:
                self.doubts[item.pk] = doubt
        if self.doubts:
            raise forms.ValidationError(_("Nothing is saved yet. Check the counts that are marked."))

    def _doubt(self, item: Product, places: dict[str, float]) -> str:
        if lacking := [place for place in item.places if place not in places]:
            return str(_("Nothing is entered for %s. Is there none?") % ", ".join(lacking))
        plan, total = self._now.items.get(item.pk), sum(places.values())
        if plan is None:
            return ""
        if plan.books.needs_a_count or plan.books.counted == str(self._now.today):  # The books say little then.
            return lasts_for_months(item, total) if plan.is_far_too_much(total, item.pack) else ""
        expected = plan.morning_stock if self.cleaned_data.get("when") == "morning" else plan.books.on_hand
        if abs(total - expected) <= max(_FAR_SHARE * expected, _FAR_DAYS * plan.mean.mean(), item.pack or 0):
            return ""
        figures = {"count": amount(total, item), "books": amount(expected, item, is_rough=True)}
        return str(_("You counted %(count)s, but about %(books)s were expected.") % figures)

    def records(self) -> Iterator[Record]:
        data = self.cleaned_data
        when = {"close": CLOSE, "now": data["minute"]}.get(data["when"]) or MORNING
        for item, places in self.counted().items():
            for place in item.places:
                named = place if len(item.places) > 1 else ""
                yield record(Record.COUNT, item, data["date"], places.get(place, 0.0), place=named, when=when)


def _likely_time(now: Now, minute: int | None) -> str:
    """A count at a time of day includes that day's deliveries, so it is still morning while one is awaited."""
    if minute is None or minute <= _OPENS:
        return "morning"
    is_waiting = minute < _NOON and any(due.date == now.today for due in dues(now.settings, now.today))
    return "morning" if is_waiting else "now" if minute < _EVENING else "close"


def count(request: HttpRequest) -> HttpResponse:
    now, items, done = now_of(request), Catalogue().items(), dict[int, float]()
    for pk, quantity in (
        current(Record.COUNT).filter(date=now.today).exclude(when=CLOSE).values_list("product", "quantity")
    ):
        done[pk] = done.get(pk, 0.0) + quantity
    asked = [item for item in items if item.pk in now.items and now.items[item.pk].count_today and item.pk not in done]
    shown = items if "all" in request.GET or not asked else asked
    if request.method == "POST":
        shown = [item for item in items if f"loose-{item.pk}-0" in request.POST]
    form = CountForm(request, shown)

    def write(entry: Entry) -> None:
        append(entry, form.records())

    if saved(request, form, "count", write, _("The count is saved.")):
        return redirect("today")
    places: dict[str, list[Any]] = {}
    for shelf in sorted(form.shelves, key=lambda shelf: (not shelf.place, shelf.place.casefold())):
        places.setdefault(shelf.place.casefold(), []).append(shelf)
    return page(
        request,
        "count",
        form=form,
        places=places.values(),
        asked=asked,
        items=items,
        done=done,
        has_batches=any(item.is_made for item in items) and bool(made_today(now)),
        is_all=len(shown) == len(items),
    )
