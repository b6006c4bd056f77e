"""Calendar: closed and busy days, parties, promotions, prices, dishes that come or go, and suppliers' holidays."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _, gettext_lazy

from lotsizing.model.calendar import LARGEST_FACTOR, LONGEST_EVENT
from lotsizing.model.drivers import PRICE, PROMOTION
from lotsizing.web.data.products import Catalogue
from lotsizing.web.forms import Day, Form, Number, saved
from lotsizing.web.languages import money, number, percent
from lotsizing.web.models import Entry, Event, Product, Supplier
from lotsizing.web.rendering import now_of, page

_KINDS = {
    "closed": (gettext_lazy("The shop is closed"), ("until",)),
    "party": (gettext_lazy("A party or a large order"), ("until", "product", "extra")),
    "busy": (gettext_lazy("Busier or quieter than usual"), ("until", "percent")),
    PROMOTION: (gettext_lazy("A promotion"), ("until", "product", PRICE)),
    PRICE: (gettext_lazy("A selling price"), ("until", "product", PRICE)),
    "new": (gettext_lazy("A new dish"), ("product", "expect")),
    "off": (gettext_lazy("A dish is off the menu"), ("until", "product")),
    "away": (gettext_lazy("A supplier does not deliver"), ("until", "supplier")),
}
"""Each kind's title, and its fields beside the first day."""
_PAST_DAYS = 14
_ALL = "all"


class EventForm(Form):
    def __init__(
        self, request: HttpRequest, kind: str, products: Sequence[Product], suppliers: Sequence[Supplier]
    ) -> None:
        super().__init__(request, is_posted=request.POST.get("kind") == kind, auto_id=f"{kind}-%s")
        self.kind, (self.title, names) = kind, _KINDS[kind]
        self._choices: dict[str, dict[str, Product | Supplier]] = {
            "product": {str(each.pk): each for each in products},
            "supplier": {str(each.pk): each for each in suppliers},
        }
        fields = {
            "date": Day(label=_("First day")),
            "until": Day(label=_("Last day"), required=False, help_text=_("Leave it empty for one day.")),
            "product": forms.ChoiceField(label=_("Dish or item")),
            "supplier": forms.ChoiceField(label=_("Supplier")),
            "extra": Number(_("How many on top, each day?"), required=True, least=0.001),
            "expect": Number(_("How many do you expect to sell a day?"), required=True),
            PRICE: Number(_("Selling price"), required=kind == PRICE, least=0.001),
            "percent": Number(
                _("Sales, in percent of the usual"), required=True, least=1, help_text=_("150 is half as much again.")
            ),
        }
        self.fields |= {name: fields[name] for name in ("date", *names)}
        for name in self._choices.keys() & {*names}:
            self.fields[name].choices = [("", ""), *((pk, each.name) for pk, each in self._choices[name].items())]
        if kind == PROMOTION:
            product = self.fields["product"]
            product.choices = [("", ""), (_ALL, _("Everything")), *product.choices[1:]]
            self.fields[PRICE].help_text = _("You may leave it empty.")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("date"), self.cleaned_data.get("until")
        if first and last and not 0 <= (last - first).days < LONGEST_EVENT:
            self.add_error("until", _("This must be the first day or a later one, within two years."))
        if (self.cleaned_data.get("percent") or 0) > 100 * LARGEST_FACTOR:
            self.add_error("percent", _("This is too large."))
        if self.cleaned_data.get(PRICE) and self.cleaned_data.get("product") == _ALL:
            self.add_error(PRICE, _("A price needs one dish or item."))

    def write(self, entry: Entry) -> None:
        data = self.cleaned_data
        drivers = {PROMOTION: 1.0 if self.kind == PROMOTION else None, PRICE: data.get(PRICE)}
        Event.objects.create(
            entry=entry,
            date=data["date"],
            until=data.get("until") or data["date"],
            factor=0 if self.kind in ("closed", "off", "away") else data.get("percent", 100) / 100,
            extra=data.get("extra", 0),
            expect=data.get("expect"),
            drivers={name: value for name, value in drivers.items() if value is not None},
            **{name: choices.get(data.get(name)) for name, choices in self._choices.items()},
        )


def named_drivers(drivers: Mapping[str, float], currency: str) -> list[str]:
    """Such as "promotion" and "a price of €2.50"."""
    texts = []
    for name, value in drivers.items():
        if name == PRICE:
            texts.append(_("a price of %s") % money(value, currency))
        elif name == PROMOTION and value in (0, 1):
            texts.append(_("promotion") if value else _("no promotion"))
        else:
            texts.append(name if value == 1 else f"{_('promotion') if name == PROMOTION else name} {number(value)}")
    return texts


def described(event: Event, currency: str) -> str:
    name = event.product.name if event.product else _("Everything")
    if event.supplier:
        return str(_("%s does not deliver") % event.supplier.name)
    if not event.factor:
        return str(_("%s is off the menu") % name if event.product else _("The shop is closed"))
    parts = [_("%s of the usual") % percent(event.factor)] * (event.factor != 1)
    parts += [_("%s on top") % number(event.extra)] * bool(event.extra)
    parts += [] if event.expect is None else [_("new, about %s a day") % number(event.expect)]
    parts += named_drivers(event.drivers, currency)
    return f"{name}: {', '.join(parts)}"


def calendar(request: HttpRequest) -> HttpResponse:
    products, suppliers = Catalogue().by_name(), [*Supplier.objects.filter(is_retired=False).order_by("name")]
    blanks = [EventForm(request, kind, products, suppliers) for kind in _KINDS]
    if any(saved(request, form, "calendar", form.write, _("It is in the calendar.")) for form in blanks):
        return redirect("calendar")
    since = now_of(request).today - timedelta(_PAST_DAYS)
    events = (
        Event.objects.filter(entry__undone=None, until__gte=since)
        .select_related("product", "supplier")
        .order_by("date")
    )
    currency = now_of(request).settings.currency
    return page(request, "calendar", forms=blanks, events=[(event, described(event, currency)) for event in events])
