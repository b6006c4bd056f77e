"""Make today: the batches in working order, each of which is ticked off with what was really made."""

from datetime import date, timedelta
from typing import NamedTuple

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.web.data.entries import append, current, record
from lotsizing.web.data.products import Catalogue
from lotsizing.web.forms import Day, Form, Number, saved
from lotsizing.web.models import Entry, Product, Record
from lotsizing.web.rendering import Now, amount, lasts_for_months, now_of, page

_WORTH_MORE = 0.1
"""After a batch, a further one is shown only if it is at least this share of it."""


class Task(NamedTuple):
    item: Product
    ready: date
    quantity: float
    ingredients: list[tuple[Product, float]]
    """For one unit."""

    @property
    def name(self) -> str:
        return f"{self.item.pk}-{self.ready}"


def made_today(now: Now) -> list[Record]:
    return [
        *current(Record.DELIVERY)
        .filter(date__gte=now.today, ordered=now.today, purchase=None)
        .select_related("product")
        .order_by("id")
    ]


def tasks_of(now: Now, catalogue: Catalogue, done: list[Record]) -> list[Task]:
    """What is left to make. While new orders are worked out, the last ones still hold what was just ticked off."""
    tasks, products = [], catalogue.by_id
    for pk, ready, quantity, ingredients in now.plan.batches if now.plan and now.items else ():
        made = sum(each.quantity for each in done if (each.product_id, each.date) == (pk, ready))
        if pk in products and not (made and (not now.is_fresh or quantity < _WORTH_MORE * made)):
            parts = [(products[part], size) for part, size in ingredients if part in products]
            tasks.append(Task(products[pk], ready, quantity, parts))
    return tasks


def make(request: HttpRequest) -> HttpResponse:
    """Each task has a form, and so has "something else". Its `version` is the last batch that its page showed."""
    now, catalogue, form = now_of(request), Catalogue(), Form(request)
    items = {str(item.pk): item for item in catalogue.by_name() if item.is_made}
    form.fields["item"] = forms.ChoiceField(choices=[(pk, pk) for pk in items])
    form.fields["quantity"] = Number(_("Quantity"), required=True, least=0.001)
    form.fields["ready"] = Day(required=False, widget=forms.HiddenInput)

    def write(entry: Entry) -> None:
        item, quantity = items[form.cleaned_data["item"]], form.cleaned_data["quantity"]
        plan, soonest = now.items.get(item.pk), now.today + timedelta(item.keys.get("lead_time", 0))
        ready = form.cleaned_data["ready"] or min(plan.lots if plan else (), default=soonest)
        if ready < now.today:
            raise forms.ValidationError(_("This day is over already."))
        doubts = [
            _("%s was ticked off meanwhile. Is this a further batch?") % amount(each.quantity, item)
            for each in made_today(now)
            if each.product == item and each.pk > (form.cleaned_data["version"] or 0)
        ]
        if plan and plan.is_far_too_much(quantity, item.pack):
            doubts.append(lasts_for_months(item, quantity))
        form.ask(doubts)
        append(entry, [record(Record.DELIVERY, item, ready, quantity, ordered=now.today, extra=True)])

    if saved(request, form, "batch", write, _("The batch is saved.")):
        return redirect("make")
    done = made_today(now)
    return page(
        request,
        "make",
        form=form,
        done=done,
        tasks=tasks_of(now, catalogue, done),
        items=items,
        tick=Form(request, is_posted=False, initial={"version": done[-1].pk if done else 0}),
    )
