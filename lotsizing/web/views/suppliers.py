"""Suppliers: their list, and the form of one."""

from collections import Counter

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from lotsizing.model.names import name_key
from lotsizing.web.data.products import WEEKDAY_KEYS
from lotsizing.web.forms import Clock, Form, Number, Weekdays, saved, text
from lotsizing.web.models import Entry, Product, Supplier
from lotsizing.web.rendering import page

_LONGEST_LEAD = 170


def suppliers(request: HttpRequest) -> HttpResponse:
    counts = Counter(Product.objects.filter(is_retired=False).values_list("supplier", flat=True))
    return page(request, "suppliers", suppliers=Supplier.objects.order_by("is_retired", "name"), counts=counts)


def key_fields() -> dict[str, forms.Field]:
    return {
        "email": forms.EmailField(label=_("Email"), required=False),
        "phone": text(_("Phone"), help_text=_("For WhatsApp, begin with + and the country's code.")),
        "account": text(_("Your customer number")),
        "lead_time": Number(_("Days from order to delivery"), is_whole=True, required=True),
        "order_by": Clock(label=_("Order by"), required=False),
        "no_delivery": Weekdays(_("Delivers on")),
        "no_order": Weekdays(_("Takes orders on")),
        "min_order_value": Number(_("Minimum order, in money")),
        "delivery_cost": Number(_("Fee for a delivery")),
        "free_delivery_from": Number(_("Free delivery from")),
    }


class SupplierForm(Form):
    def __init__(self, request: HttpRequest, supplier: Supplier) -> None:
        weekdays = {key: Weekdays.others(supplier.keys.get(key)) for key in WEEKDAY_KEYS}
        super().__init__(
            request, initial={**supplier.keys, **weekdays, "name": supplier.name, "version": supplier.version}
        )
        self._supplier = supplier
        self._keys = key_fields()
        self.fields |= {"name": text(_("Name"), required=True), **self._keys}

    def clean(self) -> None:
        if (self.cleaned_data.get("lead_time") or 0) > _LONGEST_LEAD:
            self.add_error("lead_time", _("This is too large."))

    def write(self, entry: Entry) -> None:
        supplier, name = self._supplier, " ".join(self.cleaned_data["name"].split())
        if supplier.pk:
            self.check_version(Supplier.objects.get(pk=supplier.pk).version, self.initial)
        if any(name_key(other.name) == name_key(name) for other in Supplier.objects.exclude(pk=supplier.pk)):
            raise forms.ValidationError({"name": _("This name is taken by %s.") % name})
        supplier.is_retired = "retire" in self.data
        if supplier.is_retired and (own := Product.objects.filter(supplier=supplier, is_retired=False).first()):
            raise forms.ValidationError(_("It still brings %s. Give its items another supplier first.") % own.name)
        keys = supplier.keys | {key: self.cleaned_data[key] for key in self._keys}
        supplier.keys = {key: value for key, value in keys.items() if value not in (None, "", [])}
        supplier.name, supplier.version = name, supplier.version + 1
        supplier.save()


def supplier(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Supplier, pk=pk) if pk else Supplier(keys={"lead_time": 1})
    name, is_retired, form = row.name, row.is_retired, SupplierForm(request, row)
    if saved(request, form, "edit", form.write, _("The supplier is saved.")):
        return redirect("orders" if "orders" in request.GET else "suppliers")
    return page(request, "supplier", form=form, name=name, can_retire=bool(pk) and not is_retired)
