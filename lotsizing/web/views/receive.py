"""Receive: ticking off a delivery, saying what differs, and recording what was fetched from a shop."""

from collections.abc import Iterator
from datetime import date
from math import isclose

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.web.data import purchases
from lotsizing.web.data.entries import append, record
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.purchases import Due, dues
from lotsizing.web.forms import Day, Form, Number, saved
from lotsizing.web.languages import number
from lotsizing.web.models import Entry, Record
from lotsizing.web.rendering import Now, amount, now_of, pack_of, page

_FAR = 3
"""A quantity or a price that is off by this factor is questioned."""


def receive(request: HttpRequest) -> HttpResponse:
    now = now_of(request)
    items = {str(item.pk): item for item in Catalogue().by_name() if item.is_ordered and not item.is_made}
    form = Form(request, initial={"item": request.GET.get("item"), "quantity": request.GET.get("quantity")})
    choices = [
        ("", ""),
        *((pk, f"{item.name} ({item.unit})" if item.unit else item.name) for pk, item in items.items()),
    ]
    form.fields["item"] = forms.ChoiceField(label=_("Item"), choices=choices)
    form.fields["quantity"] = Number(_("Quantity"), required=True, least=0.001)
    form.fields["paid"] = Number(_("Paid in all"))

    def write(entry: Entry) -> None:
        item, quantity, paid = (form.cleaned_data[name] for name in ("item", "quantity", "paid"))
        price = None if paid is None else paid / quantity
        append(entry, [record(Record.DELIVERY, items[item], now.today, quantity, price=price, extra=True)])

    if saved(request, form, "delivery", write, _("The purchase is saved.")):
        return redirect("today")
    return page(
        request,
        "receive",
        dues=dues(now.settings, now.today),
        form=form,
        tick=Form(request, is_posted=False, auto_id=False),
    )


class DeliveryForm(Form):
    """A line that comes in packs is entered in packs, and so is its price."""

    def __init__(self, request: HttpRequest, due: Due, now: Now) -> None:
        super().__init__(request)
        self._due, self._today = due, now.today
        self.fields["later"] = Day(
            label=_("What is missing comes on"), required=False, help_text=_("Leave it empty if it will not come.")
        )
        for line in due.lines:
            size, pack = line.pack or 1, pack_of(line.product, line.pack) or amount(1, line.product)
            self.fields[f"came-{line.pk}"] = Number(_("Came"), initial=line.quantity / size, help_text=f"× {pack}")
            self.fields[f"price-{line.pk}"] = Number(_("Price of each"), initial=round(line.list_price * size, 4))
            self.fields[f"expiry-{line.pk}"] = Day(label=_("Use by"), required=False)

    def clean(self) -> None:
        if (later := self.cleaned_data.get("later")) and not 0 <= (later - self._today).days <= 60:
            self.add_error("later", _("Choose a day from today on, within two months."))
        for line in self._due.lines if "all" not in self.data and "none" not in self.data else ():
            if self.cleaned_data.get(f"came-{line.pk}", 0) is None:
                self.add_error(f"came-{line.pk}", _("Write 0 if none came."))
            if (expiry := self.cleaned_data.get(f"expiry-{line.pk}")) and expiry < min(self._due.date, self._today):
                self.add_error(f"expiry-{line.pk}", _("This day is over already."))

    def doubts(self) -> Iterator[str]:
        for line in self._due.lines:
            size, came, price = line.pack or 1, *(self.cleaned_data[f"{name}-{line.pk}"] for name in ("came", "price"))
            if (came or 0) * size > _FAR * line.quantity:
                yield _("%(name)s: %(amount)s is far more than was ordered.") % {
                    "name": line.product.name,
                    "amount": amount(came * size, line.product),
                }
            if price and line.list_price and not 1 / _FAR < price / size / line.list_price < _FAR:
                yield _("%(name)s: the price was %(price)s.") % {
                    "name": line.product.name,
                    "price": number(line.list_price * size),
                }

    def records(self) -> Iterator[Record]:
        """What came replaces the order's line. A promise for a later day is replaced by one of nothing."""
        data, due = self.cleaned_data, self._due
        for line in due.lines:
            size, price = line.pack or 1, data[f"price-{line.pk}"]
            came = (
                line.quantity if "all" in self.data else 0.0 if "none" in self.data else data[f"came-{line.pk}"] * size
            )
            paid = None if price is None or isclose(price, line.list_price * size, abs_tol=1e-4) else price / size
            day = min(due.date, self._today)
            yield purchases.delivery(line, day, came, price=paid, expiry=data[f"expiry-{line.pk}"] or line.expiry)
            if line.is_awaited:
                yield purchases.delivery(line, due.date, 0.0, is_awaited=True)
            elif day != due.date and line.purchase.ordered is None:  # Only its day ties a delivery to such a line.
                yield purchases.delivery(line, due.date, 0.0)
            if data["later"] and came < line.quantity * (1 - 1e-9):
                yield purchases.delivery(line, data["later"], float(f"{line.quantity - came:.12g}"), is_awaited=True)


def delivery(request: HttpRequest, pk: int, day: date) -> HttpResponse:
    now = now_of(request)

    def find() -> Due | None:
        return next((due for due in dues(now.settings, now.today) if (due.purchase.pk, due.date) == (pk, day)), None)

    def write(entry: Entry) -> None:
        if find() != due:
            raise forms.ValidationError(_("This delivery is ticked off already."))
        form.ask(form.doubts())
        append(entry, form.records())

    if (due := find()) is None:
        messages.info(request, _("This delivery is ticked off already."))
        return redirect("receive")
    form = DeliveryForm(request, due, now)
    if saved(request, form, "delivery", write, _("The delivery is saved.")):
        return redirect("receive" if any(each.date <= now.today for each in dues(now.settings, now.today)) else "today")
    return page(request, "delivery", due=due, form=form)
