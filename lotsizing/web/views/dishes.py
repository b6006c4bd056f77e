"""The form of a dish: its recipe, and what that costs."""

from collections.abc import Mapping

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.model.measures import is_measure, ratio
from lotsizing.web.data.products import LOST_SALE_FACTOR, Catalogue, recipes, set_recipe, unit_to_buy
from lotsizing.web.forms import Number, saved, text
from lotsizing.web.models import Entry, Product, Record
from lotsizing.web.rendering import amount, now_of, page
from lotsizing.web.views.catalogue import ProductForm, back, product_or_new, with_origin

_SPARE_ROWS, _MOST_ROWS = 4, 200
_LARGEST_PORTION = 3
"""In kg or l. More is questioned."""
_UNITS = ("g", "kg", "ml", "l", "oz", "lb")
_SMALLER = {"kg": "g", "l": "ml"}


class DishForm(ProductForm):
    is_new_item = False
    """Whether it has just become an item that is made in batches."""

    def __init__(self, request: HttpRequest, dish: Product, parts: Mapping[Product, float]) -> None:
        initial: dict[str, object] = {}
        for at, (part, quantity) in enumerate(parts.items()):
            unit = _SMALLER[part.unit] if part.unit in _SMALLER and abs(quantity) < 1 else part.unit
            size = quantity * (ratio(part.unit, unit) or 1)
            initial |= {f"part-{at}": part.name, f"size-{at}": size, f"unit-{at}": unit if unit in _UNITS else ""}
        super().__init__(request, dish, initial | {"made": dish.kind == Product.ITEM and dish.has_recipe})
        self.fields["made"] = forms.BooleanField(label=_("It is made ahead, in batches"), required=False)
        self._today, self._old = now_of(request).today, {part.pk: size for part, size in parts.items()}
        posted = sum(name.startswith("part-") for name in self.data) + _SPARE_ROWS * ("more" in self.data)
        self.rows = range(min(posted or len(parts) + _SPARE_ROWS, _MOST_ROWS))
        for at in self.rows:
            self.fields[f"part-{at}"] = text(_("Ingredient"), suggest="products")
            self.fields[f"size-{at}"] = Number(_("Amount"), least=-1e6)
            choices = [("", _("pieces")), *((unit, unit) for unit in _UNITS)]
            self.fields[f"unit-{at}"] = forms.ChoiceField(label=_("Unit"), choices=choices, required=False)

    def clean(self) -> None:
        data = self.cleaned_data
        for at in self.rows:
            if data.get(f"part-{at}") and f"size-{at}" in data and not data[f"size-{at}"]:
                self.add_error(f"size-{at}", _("Say how much."))
            elif data.get(f"size-{at}") and not data.get(f"part-{at}") and f"part-{at}" not in self.initial:
                self.add_error(f"part-{at}", _("Say of what."))
        if not any(data.get(f"part-{at}") for at in self.rows):
            raise forms.ValidationError(_("A dish needs at least one ingredient."))

    def write(self, entry: Entry) -> None:
        dish = self.product
        is_made, self.is_new_item = self.cleaned_data["made"], self.cleaned_data["made"] and not self.initial["made"]
        records = Record.objects.filter(product=dish, is_current=True).exclude(kind=Record.WASTE)
        if dish.kind == Product.ITEM and not is_made and records.exists():
            raise forms.ValidationError(
                _("It has counts or batches, so it stays made ahead. Undo those in History first.")
                if dish.is_made
                else _("This has counts or orders as an item, so it cannot become a dish.")
            )
        self.take_name()
        if not is_made:
            dish.kind, dish.keys, dish.supplier = Product.DISH, {"unit": dish.unit} if dish.unit else {}, None
        elif self.is_new_item:
            kept = {key: dish.keys[key] for key in ("shelf_life", "place", "lost_sale_cost") if key in dish.keys}
            dish.kind, dish.supplier = Product.ITEM, None
            dish.keys = {
                "made": True,
                "unit": dish.unit or _("pieces"),
                "lot_multiple": Product.LOOSE_STEP if is_measure(dish.unit) else 1,
                **kept,
            }
        dish.save()
        catalogue, parts = Catalogue(), dict[int, float]()
        for at in (at for at in self.rows if self.cleaned_data[f"part-{at}"]):
            name, size, unit = (self.cleaned_data[f"{each}-{at}"] for each in ("part", "size", "unit"))
            if (part := catalogue.find_or_add(name)).pk == dish.pk:
                raise forms.ValidationError({f"part-{at}": _("A dish cannot go into itself.")})
            if part.kind not in (Product.ITEM, Product.DISH):
                part.kind, part.keys = Product.ITEM, {"unit": part.unit or unit_to_buy(unit) or _("pieces")}
                part.save()
            factor = ratio(unit, part.unit) if unit else None if part.unit in _UNITS else 1.0
            if factor is None:
                own = {"name": part.name, "unit": part.unit or _("pieces")}
                raise forms.ValidationError({f"unit-{at}": _("%(name)s is counted in %(unit)s.") % own})
            parts[part.pk] = parts.get(part.pk, 0.0) + float(f"{size * factor:.12g}")
        large = [
            (catalogue.by_id[pk], size) for pk, size in parts.items() if not dish.unit and size != self._old.get(pk)
        ]
        self.ask(
            _("One takes %(amount)s of %(name)s?") % {"amount": amount(size, part), "name": part.name}
            for part, size in large
            if part.unit in _SMALLER and size > _LARGEST_PORTION
        )
        set_recipe(dish, parts, self._today)
        if self.is_new_item:
            self._assume_lost_sale_cost()

    def _assume_lost_sale_cost(self) -> None:
        """Only if all its ingredients have a price: too low a figure would have nothing made."""
        catalogue, dish = Catalogue(), self.product
        is_priced = all(catalogue.by_id[part].is_ordered for part in catalogue.ingredients()[dish.pk])
        if is_priced and (cost := catalogue.prices()[dish.pk]):
            dish.keys.setdefault("lost_sale_cost", float(f"{LOST_SALE_FACTOR * cost:.4g}"))
            dish.save()


def dish(request: HttpRequest, pk: int) -> HttpResponse:
    catalogue = Catalogue()
    parts = {catalogue.by_id[part]: quantity for part, quantity in recipes().get(pk, {}).items()}
    form = DishForm(request, product_or_new(pk), parts)
    if "more" in request.POST:
        form.errors.clear()
    elif saved(request, form, "edit", form.write, _("The dish is saved.")):
        own = Product.objects.filter(pk__in=recipes().get(form.product.pk, {}), kind=Product.ITEM, is_retired=False)
        unpriced = [form.product] * form.is_new_item + [each for each in own if not each.is_ordered]
        return redirect(with_origin(request, "item", unpriced[0].pk)) if unpriced else back(request, "dishes")
    known = [each for each in catalogue.by_id.values() if each.kind in (Product.ITEM, Product.DISH) and each.pk != pk]
    return page(
        request, "dish", form=form, product=product_or_new(pk), parts=parts, prices=catalogue.prices(), known=known
    )
