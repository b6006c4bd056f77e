"""Calendar: closed days, parties, new dishes, dishes off the menu, busy days, and suppliers' holidays."""

from collections.abc import Sequence
from datetime import timedelta

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _, gettext_lazy

from lotsizing.model.calendar import LARGEST_FACTOR, LONGEST_EVENT
from lotsizing.web.data.products import Catalogue
from lotsizing.web.forms import Day, Form, Number, saved
from lotsizing.web.languages import number, percent
from lotsizing.web.models import Entry, Event, Product, Supplier
from lotsizing.web.rendering import now_of, page

_KINDS = {
    "closed": (gettext_lazy("The shop is closed"), ("until",)),
    "party": (gettext_lazy("A party or a large order"), ("until", "product", "extra")),
    "busy": (gettext_lazy("Busier or quieter than usual"), ("until", "percent")),
    "new": (gettext_lazy("A new dish"), ("product", "expect")),
    "off": (gettext_lazy("A dish is off the menu"), ("until", "product")),
    "away": (gettext_lazy("A supplier does not deliver"), ("until", "supplier")),
}
"""Each kind's title, and its fields beside the first day."""
_PAST_DAYS = 14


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
            "percent": Number(
                _("Sales, in percent of the usual"), required=True, least=1, help_text=_("150 is half as much again.")
            ),
        }
        self.fields |= {name: fields[name] for name in ("date", *names)}
        for name in self._choices.keys() & {*names}:
            self.fields[name].choices = [("", ""), *((pk, each.name) for pk, each in self._choices[name].items())]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("date"), self.cleaned_data.get("until")
        if first and last and not 0 <= (last - first).days < LONGEST_EVENT:
            self.add_error("until", _("This must be the first day or a later one, within two years."))
        if (self.cleaned_data.get("percent") or 0) > 100 * LARGEST_FACTOR:
            self.add_error("percent", _("This is too large."))

    def write(self, entry: Entry) -> None:
        data = self.cleaned_data
        Event.objects.create(
            entry=entry,
            date=data["date"],
            until=data.get("until") or data["date"],
            factor=0 if self.kind in ("closed", "off", "away") else data.get("percent", 100) / 100,
            extra=data.get("extra", 0),
            expect=data.get("expect"),
            **{name: choices.get(data.get(name)) for name, choices in self._choices.items()},
        )


def described(event: Event) -> str:
    name = event.product.name if event.product else _("Everything")
    if event.supplier:
        return str(_("%s does not deliver") % event.supplier.name)
    if not event.factor:
        return str(_("%s is off the menu") % name if event.product else _("The shop is closed"))
    parts = [_("%s of the usual") % percent(event.factor)] * (event.factor != 1)
    parts += [_("%s on top") % number(event.extra)] * bool(event.extra)
    parts += [] if event.expect is None else [_("new, about %s a day") % number(event.expect)]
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
    return page(request, "calendar", forms=blanks, events=[(event, described(event)) for event in events])
