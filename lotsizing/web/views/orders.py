"""Orders: one card for each supplier, to change and to send."""

from collections.abc import Iterable, Mapping
from datetime import date
from math import isclose

from django import forms
from django.contrib import messages
from django.db import OperationalError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lotsizing.web.cards import Card, cards_of
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.purchases import lines_of, set_lines
from lotsizing.web.forms import Form, Number, not_saved, saved
from lotsizing.web.models import Draft, Entry, Product, Purchase
from lotsizing.web.rendering import Now, lasts_for_months, now_of, page, url

WAYS = ("mail", "whatsapp", "print", "file", "phone")


class LinesForm(Form):
    """A field for each line: whole packs, or else the quantity. A post has the lines that its page showed."""

    add = forms.IntegerField(required=False)

    def __init__(
        self,
        request: HttpRequest,
        items: Iterable[Product],
        lines: Mapping[Product, float],
        version: int,
        **options: object,
    ) -> None:
        self.shown = {f"line-{item.pk}": quantity / (item.pack or 1) for item, quantity in lines.items()}
        super().__init__(request, initial={**self.shown, "version": version}, **options)  # type: ignore[arg-type]
        present = self.data if self.is_bound else self.shown
        self.items = {name: item for item in items if (name := f"line-{item.pk}") in present}
        packs, loose = Number(is_whole=True), Number()
        for name, item in self.items.items():
            self.fields[name] = packs if item.pack and isclose(x := self.shown.get(name, 0), round(x)) else loose

    def quantities(self) -> dict[Product, float]:
        sizes = {item: (self.cleaned_data[name] or 0) * (item.pack or 1) for name, item in self.items.items()}
        return {item: float(f"{size:.12g}") for item, size in sizes.items()}


def _form(request: HttpRequest, card: Card, *, is_posted: bool) -> LinesForm:
    items, lines = (
        [line.item for line in (*card.lines, *card.others)],
        {line.item: line.quantity for line in card.lines},
    )
    version = card.draft.version if card.draft else 0
    form = LinesForm(request, items, lines, version, is_posted=is_posted, auto_id=f"{card.topic}-%s")
    form.fields["was"] = forms.JSONField(widget=forms.HiddenInput, required=False, initial=form.shown)
    return form


def orders(request: HttpRequest, failed: tuple[str, LinesForm] | None = None) -> HttpResponse:
    """`failed` is a card's topic with its form, if that has errors."""
    now, catalogue = now_of(request), Catalogue()
    cards = cards_of(now, catalogue.by_id)
    own = dict([failed] if failed else [])
    idle = {item.supplier for item in catalogue.items() if item.supplier and item.pk in now.items}
    return page(
        request,
        "orders",
        cards=[(card, own.get(card.topic) or _form(request, card, is_posted=False)) for card in cards],
        idle=sorted(idle - {card.supplier for card in cards}, key=lambda each: each.name),
        uncounted=[
            catalogue.by_id[pk] for pk, plan in now.items.items() if plan.books.needs_a_count and pk in catalogue.by_id
        ],
        has_items=bool(catalogue.items()),
    )


@require_POST
def change_or_send(request: HttpRequest, supplier: int, arrives: date) -> HttpResponse:
    cards = cards_of(now := now_of(request), Catalogue().by_id)
    card = next((each for each in cards if (each.supplier_id, each.arrives) == (supplier, arrives)), None)
    if card is None or (card.sent and "send" not in request.POST):
        messages.warning(request, _("That order has changed meanwhile. Look it over again."))
        return redirect("orders")
    form, way = _form(request, card, is_posted=True), request.POST.get("send")
    if way in WAYS:
        if saved(request, form, "order", lambda entry: _send(entry, card, form, now), _("The order is on its way.")):
            return redirect(f"{url('sent', _latest(card))}?by={way}")
        if card.sent:
            messages.warning(request, _("Someone else has sent this order meanwhile. Yours was not sent."))
            return redirect("sent", _latest(card))
    elif form.is_valid():
        try:
            _keep_changes(card, form, is_reset="reset" in request.POST)
            return redirect(f"{url('orders')}#{card.topic}")
        except forms.ValidationError as error:
            form.add_error(None, error)
        except OperationalError as error:
            form.add_error(None, not_saved(error))
    return orders(request, (card.topic, form))


def _draft(card: Card, form: LinesForm) -> Draft:
    """Inside a transaction. Refuses the form if another has changed the card since."""
    draft = Draft.objects.filter(topic=card.topic).first() or Draft(topic=card.topic)
    form.check_version(draft.version, form.shown)
    return draft


def _keep_changes(card: Card, form: LinesForm, *, is_reset: bool) -> None:
    """Only the lines that the user changed are kept, so the others go on following the counts."""
    was = form.cleaned_data["was"] if isinstance(form.cleaned_data["was"], dict) else {}
    quantities = form.quantities()
    changed = {
        item.pk: quantities[item]
        for name, item in form.items.items()
        if not _is_same(form.cleaned_data[name], was.get(name))
    }
    added = {line.item.pk: line.item.pack or 1.0 for line in card.others if line.item.pk == form.cleaned_data["add"]}
    with transaction.atomic():
        draft = _draft(card, form)
        draft.quantities = (
            {} if is_reset else draft.quantities | {str(pk): size for pk, size in (changed | added).items()}
        )
        draft.version += 1
        draft.save()
        Draft.objects.exclude(topic__startswith=str(card.ordered)).delete()


def _is_same(typed: float | None, shown: object) -> bool:
    return isinstance(shown, int | float) and isclose(typed or 0, shown, rel_tol=1e-6)


def _purchase(card: Card) -> Purchase:
    """The one that is on its way, or was undone, or else a new one. One that was cancelled keeps its number.

    A number is the date and the supplier's own, with a third part for a further order on one day.
    """
    own = [*Purchase.objects.filter(supplier=card.supplier, ordered=card.ordered)]
    lines, alike = lines_of(own), [each for each in own if each.arrives == card.arrives]
    sent = (each for each in alike if any(line.quantity for line in lines.get(each.pk, ())))
    if found := next(sent, None) or next((each for each in alike if each.pk not in lines), None):
        return found
    number = f"{card.ordered:%Y%m%d}-{card.supplier_id}" + f"-{len(own) + 1}" * bool(own)
    return Purchase.objects.create(supplier=card.supplier, ordered=card.ordered, arrives=card.arrives, number=number)


def _latest(card: Card) -> int:
    own = Purchase.objects.filter(supplier=card.supplier, ordered=card.ordered, arrives=card.arrives)
    return int(own.latest("pk").pk)


def _send(entry: Entry, card: Card, form: LinesForm, now: Now) -> None:
    """What is sent is what the page showed, even if a new plan has come since."""
    purchase = _purchase(card)
    if any(line.quantity for line in lines_of([purchase]).get(purchase.pk, ())):
        raise forms.ValidationError(_("Someone else has sent this order meanwhile. Yours was not sent."))
    _draft(card, form)
    if any(name.startswith("line-") and name not in form.items for name in form.data):
        raise forms.ValidationError(_("That order has changed meanwhile. Look it over again."))
    if not any((quantities := form.quantities()).values()):
        raise forms.ValidationError(_("This order has no lines."))
    suggested = {line.item: line.lot.suggested for line in card.lines}
    raised = {item: size for item, size in quantities.items() if size > 2 * suggested.get(item, 0)}
    form.ask(
        lasts_for_months(item, size)
        for item, size in raised.items()
        if now.items[item.pk].is_far_too_much(size, item.pack)
    )
    set_lines(entry, purchase, quantities)
