"""Waste: what, how much and why, in three taps. And what to use first."""

from collections import Counter
from datetime import date

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _, gettext_lazy

from lotsizing.web.data.entries import append, current, record
from lotsizing.web.data.products import Catalogue
from lotsizing.web.forms import Form, Number, saved
from lotsizing.web.models import Entry, Record
from lotsizing.web.rendering import amount, now_of, page

REASONS = {
    "expired": gettext_lazy("Out of date"),
    "spoiled": gettext_lazy("Gone bad"),
    "dropped": gettext_lazy("Dropped or burnt"),
    "left over": gettext_lazy("Left over"),
}
_BUTTONS, _RECENT = 12, 200
"""So many products get a button: those to use first, and then the commonest of so many recent records."""


def waste(request: HttpRequest) -> HttpResponse:
    now, catalogue = now_of(request), Catalogue()
    products = {each.pk: each for each in catalogue.by_name()}
    form = Form(request)
    form.fields["quantity"] = Number(_("How much?"), required=True, least=0.001)
    form.fields["reason"] = forms.ChoiceField(choices=REASONS)
    chosen = next((int(text) for text in request.POST.getlist("product") if text.isdecimal()), None)

    def write(entry: Entry) -> None:
        if chosen is None or chosen not in products:
            raise forms.ValidationError(_("Choose what was thrown away."))
        quantity, plan = form.cleaned_data["quantity"], now.items.get(chosen)
        if plan and quantity > 2 * (plan.books.on_hand + plan.mean.mean()) + 1:
            held = amount(plan.books.on_hand, products[chosen], is_rough=True)
            form.ask(
                [
                    _("That is %(amount)s, but there was only about %(held)s.")
                    % {"amount": amount(quantity, products[chosen]), "held": held}
                ]
            )
        fields = {"reason": form.cleaned_data["reason"], "list_price": catalogue.prices()[chosen]}
        append(entry, [record(Record.WASTE, products[chosen], now.today, quantity, **fields)])

    if saved(request, form, "waste", write, _("The waste is saved.")):
        return redirect("waste")
    lots = [
        (date.fromisoformat(lot.expiry), pk, lot.quantity)
        for pk, plan in now.items.items()
        for lot in plan.books.lots
        if lot.use_first and lot.expiry and pk in products
    ]
    recent = Counter(current(Record.WASTE).order_by("-date").values_list("product", flat=True)[:_RECENT])
    likely = [
        *(pk for _day, pk, _size in sorted(lots)[: _BUTTONS // 2]),
        *(pk for pk, _n in recent.most_common()),
        *products,
    ]
    with_button = [*dict.fromkeys(pk for pk in likely if pk in products)][:_BUTTONS]
    return page(
        request,
        "waste",
        form=form,
        reasons=REASONS,
        chosen=chosen,
        buttons=[each for pk, each in products.items() if pk in with_button],
        others=[each for pk, each in products.items() if pk not in with_button],
        lots=[(day, products[pk], quantity) for day, pk, quantity in sorted(lots)],
    )
