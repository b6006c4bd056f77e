"""The form of an item: a price, a pack and how long it keeps. The rest has a default that is shown."""

from math import isclose
from typing import Any

from django import forms
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.model.measures import ratio
from lotsizing.web.data.products import LOST_SALE_FACTOR, Catalogue, check_item, supplier_called, with_assumptions
from lotsizing.web.forms import Number, saved, text
from lotsizing.web.models import Entry, Product, RecipeLine, Record, Supplier
from lotsizing.web.rendering import page
from lotsizing.web.views.catalogue import ProductForm, back, product_or_new, with_origin

FIRST = ("name", "unit", "lot_multiple", "pack_name", "price", "shelf_life", "supplier", "place")
"""The fields that are always in sight."""
_LONGEST_LEAD = 180


def key_fields() -> dict[str, forms.Field]:
    """Those that are stored as they are, under their own name."""
    return {
        "unit": text(_("Counted in"), suggest="units", required=True, help_text=_("Such as kg, l or pieces.")),
        "lot_multiple": Number(_("Size of a pack"), least=0.001, help_text=_("In that unit. Empty if it comes loose.")),
        "pack_name": text(_("Name of the pack"), help_text=_("Such as crate or sack.")),
        "shelf_life": Number(
            _("Days that it keeps"),
            least=1,
            is_whole=True,
            help_text=_("With the day of delivery. Empty if it keeps for ever."),
        ),
        "place": text(
            _("Where it is kept"), suggest="places", help_text=_("Counts go by place. Put ; between two places.")
        ),
        "code": text(_("The supplier's code")),
        "lost_sale_cost": Number(
            _("What running out costs, for each unit"),
            help_text=_("The sales that you lose. The higher, the more is ordered."),
        ),
        "lead_time": Number(
            _("Days from order to delivery"), is_whole=True, help_text=_("If empty, as its supplier says.")
        ),
        "min_lot": Number(_("Smallest order, in units")),
        "safety_stock": Number(_("Reserve to keep, in units")),
        "holding_cost": Number(_("Cost of keeping a unit for a day")),
        "leftovers_into": text(
            _("What is left over becomes"),
            suggest="items",
            help_text=_("Another item, on the day after it expires. Give that the price 0 if you never buy it."),
        ),
        "leftovers_yield": Number(_("How much of that one unit gives"), least=0.001, help_text=_("If empty, 1.")),
        "store": text(_("Store with little room"), help_text=_("Settings then asks for its capacity.")),
        "volume": Number(_("Room that a unit takes there")),
    }


class ItemForm(ProductForm):
    def __init__(self, request: HttpRequest, item: Product) -> None:
        self._keys = {name: field for name, field in key_fields().items() if not isinstance(item.keys.get(name), dict)}
        initial = {name: item.keys.get(name) for name in self._keys} | {"unit": item.unit or _("pieces")}
        initial["price"] = item.price * (item.pack or 1) if "unit_cost" in item.keys else None
        initial["position"] = item.position
        if item.supplier:
            initial["supplier"] = item.supplier.name
        initial["lot_multiple"] = item.pack
        self._catalogue = catalogue = Catalogue()
        if into := catalogue.leftovers_of(item):
            initial["leftovers_into"] = into.name
        super().__init__(request, item, initial)
        self.fields |= self._keys
        self.fields["price"] = Number(
            _("Price of a pack"), required=True, help_text=_("Or of one unit, if it comes loose.")
        )
        self.fields["supplier"] = text(
            _("Supplier"), suggest="suppliers", help_text=_("A new one is taken to deliver the next day.")
        )
        self.fields["position"] = Number(
            _("Position on the shelves"), is_whole=True, help_text=_("Lower numbers are counted first.")
        )
        self.fields["price"].required = not (item.is_made or (item.pk and item in catalogue.getting_leftovers))
        if item.is_made:
            self._as_made()

    def _as_made(self) -> None:
        del self.fields["supplier"]
        for name, label, hint in (
            ("lot_multiple", _("Size of a batch"), _("In that unit. Empty if you can make any amount.")),
            ("pack_name", _("Name of the batch"), _("Such as tray or pot.")),
            ("price", _("Cost of a batch, without its ingredients"), _("Such as work and energy. It may be empty.")),
            ("shelf_life", _("Days that it keeps"), _("With the day that it is ready.")),
            ("code", _("Code"), ""),
            ("min_lot", _("Least to make, in units"), ""),
            ("lead_time", _("Days until it is ready"), _("1 if you make it the day before.")),
        ):
            if name in self.fields:
                self.fields[name].label, self.fields[name].help_text = label, hint

    def other_keys(self) -> dict[str, Any]:
        """The rules that came from a sheet, and have no field."""
        return {key: value for key, value in self.product.keys.items() if key not in (*self._keys, "unit_cost", "made")}

    def clean(self) -> None:
        data = self.cleaned_data
        if (data.get("lead_time") or 0) > _LONGEST_LEAD:
            self.add_error("lead_time", _("This is too large."))
        if name := data.get("leftovers_into"):
            into = self._catalogue.find(name)
            if into is None or into.kind != Product.ITEM or into == self.product:
                self.add_error("leftovers_into", _("Name another of your items. If it is new, add it first."))
        elif "leftovers_yield" in data:
            data["leftovers_yield"] = None
        parts = self._catalogue.prices()[self.product.pk] - self.product.price if self.product.is_made else 0
        if (
            (price := (data.get("price") or 0) / (data.get("lot_multiple") or 1) + parts)
            and (lost := data.get("lost_sale_cost")) is not None
            and not isclose(lost, LOST_SALE_FACTOR * self.product.price)
            and lost <= price
        ):
            self.add_error("lost_sale_cost", _("This must be above the price of a unit, or nothing is worth ordering."))

    def write(self, entry: Entry) -> None:
        item, data = self.product, self.cleaned_data
        self.take_name()
        self._convert_recipes(item.unit, data["unit"])
        price = (data["price"] or 0) / (data["lot_multiple"] or 1)
        keys = item.keys | {name: data[name] for name in self._keys}
        keys["unit_cost"] = item.price if isclose(price, item.price, rel_tol=1e-8) else price
        item.supplier = supplier_called(data.get("supplier", ""))
        item.keys, item.kind = with_assumptions(item, keys), Product.ITEM
        item.position = item.position if data["position"] is None else data["position"]
        check_item(item)
        item.save()

    def _convert_recipes(self, old: str, new: str) -> None:
        """Records and sales count in the old unit, so with any of them it can only be spelt another way."""
        if not (old and self.product.pk) or (factor := ratio(old, new)) == 1:
            return
        lines = RecipeLine.objects.filter(part=self.product)
        if Record.objects.filter(product=self.product, is_current=True).exists():
            raise forms.ValidationError({"unit": _("Its counts and orders are in %s. Add a new item instead.") % old})
        if factor is None and lines.exists():
            raise forms.ValidationError({"unit": _("Recipes have it in %s. Take it out of them first.") % old})
        lines.update(quantity=F("quantity") * (factor or 1))
        RecipeLine.objects.filter(dish=self.product).update(quantity=F("quantity") / (factor or 1))


def item(request: HttpRequest, pk: int) -> HttpResponse:
    product = product_or_new(pk)
    if product.kind == Product.DISH:
        return redirect("dish", pk)
    is_bought, form = product.kind == Product.ITEM, ItemForm(request, product)
    if saved(request, form, "edit", form.write, _("The item is saved.")):
        unpriced = [
            each
            for each in Catalogue().by_id.values()
            if each.kind == Product.ITEM and not (each.is_ordered or each.is_retired)
        ]
        return (
            redirect(with_origin(request, "item", unpriced[0].pk))
            if unpriced and "setup" in request.GET
            else back(request, "items")
        )
    everything = Catalogue().by_id.values()
    return page(
        request,
        "item",
        form=form,
        product=product_or_new(pk),
        is_sold=bool(pk) and not is_bought,
        first=FIRST,
        other_items=[each.name for each in everything if each.is_ordered and each.pk != pk],
        suppliers=Supplier.objects.filter(is_retired=False).order_by("name"),
        places=sorted({place for each in everything for place in each.places if place}),
    )
