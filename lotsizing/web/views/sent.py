"""An order that was sent: as a page to print, a mail, a message and a file, and its amendment."""

import re
from collections.abc import Sequence
from urllib.parse import quote, urlencode

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from lotsizing.files import file_stems
from lotsizing.reports.formats import FIGURES, NAME
from lotsizing.reports.renderers.sheets import workbook
from lotsizing.reports.structure import Table, tuple_table
from lotsizing.web.cards import Totals
from lotsizing.web.data.entries import current
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.purchases import lines_of, set_lines
from lotsizing.web.forms import saved
from lotsizing.web.languages import day
from lotsizing.web.models import Entry, Purchase, Record, Settings
from lotsizing.web.rendering import in_packs, now_of, pack_of, page, url
from lotsizing.web.views.orders import LinesForm
from lotsizing.wording import printable

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def sent(request: HttpRequest, pk: int) -> HttpResponse:
    now, purchase = now_of(request), get_object_or_404(Purchase.objects.select_related("supplier"), pk=pk)
    records = lines_of([purchase]).get(pk, [])
    lines = [line for line in records if line.quantity]
    others = [item for item in Catalogue().items() if item.supplier_id == purchase.supplier_id]
    quantities = dict.fromkeys(others, 0.0) | {line.product: line.quantity for line in lines}
    form = LinesForm(request, quantities, quantities, _version(records))

    def write(entry: Entry) -> None:
        form.check_version(_version(lines_of([purchase]).get(pk, [])), form.shown)
        if _deliveries(purchase).exists():
            raise forms.ValidationError(_("This order has come already. To change that, undo its delivery in History."))
        set_lines(entry, purchase, {} if "cancel" in request.POST else form.quantities())

    done = _("The order is cancelled.") if "cancel" in request.POST else _("The change is saved.")
    if saved(request, form, "order", write, done + " " + _("Now tell the supplier.")):
        return redirect("sent", pk)
    is_amended = Record.objects.filter(topic=f"order {pk}", entry__undone=None, is_current=False).exists()
    title = _title(purchase, lines, is_amended=is_amended)
    return page(
        request,
        "sent",
        purchase=purchase,
        title=title,
        lines=lines,
        facts=_facts(purchase, now.settings),
        totals=Totals.of(sum(line.quantity * line.list_price for line in lines), purchase.supplier),
        links=_links(purchase, title, _facts(purchase, now.settings), lines),
        form=form,
        deliveries=(came := [*_deliveries(purchase).select_related("product").order_by("date", "pk")]),
        is_open=purchase.arrives >= now.today and lines and not came,
    )


def _version(lines: Sequence[Record]) -> int:
    return lines[0].entry_id if lines else 0


def _deliveries(purchase: Purchase) -> QuerySet:
    return current(Record.DELIVERY).filter(purchase=purchase)


def _title(purchase: Purchase, lines: Sequence[Record], *, is_amended: bool) -> str:
    title = _("Changed order %s") if is_amended else _("Order %s")
    return str((title if lines else _("Cancelled order %s")) % purchase.number).strip()


def _facts(purchase: Purchase, settings: Settings) -> list[tuple[str, str]]:
    keys = purchase.supplier.keys if purchase.supplier else {}
    facts = {
        _("From"): ", ".join(
            settings.buyer[key] for key in ("name", "address", "phone", "email") if key in settings.buyer
        ),
        _("To"): purchase.supplier.name if purchase.supplier else "",
        _("Account"): keys.get("account", ""),
        _("Delivery"): day(purchase.arrives, "yMMMEd"),
    }
    return [(name, text) for name, text in facts.items() if text]


def _links(purchase: Purchase, title: str, facts: Sequence[tuple[str, str]], lines: Sequence[Record]) -> dict[str, str]:
    """Every part that a user wrote is quoted, so that it cannot add a recipient or a header."""
    keys = purchase.supplier.keys if purchase.supplier else {}
    rows = [title, *(f"{name}: {text}" for name, text in facts), ""]
    for line in lines:
        item, code = line.product, line.product.keys.get("code")
        rows.append(f"{item.name}{f' ({code})' if code else ''}: {in_packs(line.quantity, item, line.pack)}")
    text = [printable(row.replace("\u00a0", " ")) for row in rows]
    mail = urlencode({"subject": text[0], "body": "\r\n".join(text)}, quote_via=quote)
    phone = (
        re.sub(r"\D", "", keys.get("phone", "")).removeprefix("00")
        if keys.get("phone", "").startswith(("+", "00"))
        else ""
    )
    return {
        "mail": f"mailto:{quote(keys.get('email', ''), safe='@')}?{mail}",
        "whatsapp": f"https://wa.me/{phone}?{urlencode({'text': chr(10).join(text)}, quote_via=quote)}",
        "file": url("sent-file", purchase.pk),
    }


def file(request: HttpRequest, pk: int) -> HttpResponse:
    purchase = get_object_or_404(Purchase, pk=pk)
    lines = [line for line in lines_of([purchase]).get(pk, []) if line.quantity]
    rows = [
        (
            item.name,
            item.keys.get("code", ""),
            line.pack and line.quantity / line.pack,
            pack_of(item, line.pack).replace("\u00a0", " "),
            line.quantity,
            item.unit,
        )
        for line, item in ((line, line.product) for line in lines)
    ]
    types = {
        _("Item"): NAME,
        _("Code"): NAME,
        _("Packs"): FIGURES,
        _("Pack"): NAME,
        _("Quantity"): FIGURES,
        _("Unit"): NAME,
    }
    heading = [
        _title(purchase, lines, is_amended=False),
        *(": ".join(fact) for fact in _facts(purchase, now_of(request).settings)),
    ]
    content = workbook({"Order": Table(rows, tuple_table(rows, types).columns, heading=heading)})
    name = file_stems([f"{purchase.number or purchase.arrives} {purchase.supplier.name if purchase.supplier else ''}"])[
        0
    ]
    disposition = content_disposition_header(True, f"{name}.xlsx")
    return HttpResponse(content, content_type=_WORKBOOK, headers={"Content-Disposition": disposition})
