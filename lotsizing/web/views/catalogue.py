"""The lists of items and dishes, and what their forms share."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lotsizing.model.calendar import LONGEST_EVENT
from lotsizing.model.names import name_key
from lotsizing.web.data.products import Catalogue, next_position
from lotsizing.web.forms import Form, saved, text
from lotsizing.web.models import Entry, Event, Product
from lotsizing.web.rendering import now_of, page, url


def items(request: HttpRequest) -> HttpResponse:
    catalogue = Catalogue()
    return page(request, "items", items=_listed(catalogue, Product.ITEM), prices=catalogue.prices())


def dishes(request: HttpRequest) -> HttpResponse:
    catalogue = Catalogue()
    return page(request, "dishes", dishes=_listed(catalogue, Product.DISH), prices=catalogue.prices())


def _listed(catalogue: Catalogue, kind: str) -> list[Product]:
    own = (each for each in catalogue.by_id.values() if each.kind == kind)
    return sorted(own, key=lambda each: (each.is_retired, name_key(each.name)))


def product_or_new(pk: int) -> Product:
    """Number 0 stands for a new one."""
    return get_object_or_404(Product, pk=pk) if pk else Product(position=next_position())


class ProductForm(Form):
    def __init__(self, request: HttpRequest, product: Product, initial: dict[str, Any]) -> None:
        super().__init__(request, initial={"name": product.name, "version": product.version, **initial})
        self.product = product
        self.fields["name"] = text(_("Name"), required=True)

    def take_name(self) -> None:
        """Inside the transaction. The till may go on using the old name."""
        product, name = self.product, " ".join(self.cleaned_data["name"].split())
        if product.pk:
            self.check_version(Product.objects.get(pk=product.pk).version, self.initial)
        if (other := Catalogue().find(name)) and not product.pk and other.kind in (Product.NEW, Product.IGNORED):
            product.pk, product.till_names, product.version = other.pk, other.till_names, other.version
        elif other and other.pk != product.pk:
            raise forms.ValidationError({"name": _("This name is taken by %s.") % other.name})
        if product.name and name_key(product.name) != name_key(name):
            product.till_names.setdefault(name_key(product.name), 1)
        product.name, product.version = name, product.version + 1


def back(request: HttpRequest, route: str) -> HttpResponse:
    """To the set-up, if that led here."""
    return redirect("setup" if "setup" in request.GET else route)


def with_origin(request: HttpRequest, route: str, pk: int) -> str:
    return url(route, pk) + "?setup" * ("setup" in request.GET)


@require_POST
def retire(request: HttpRequest, pk: int) -> HttpResponse:
    """Or with `back`, the reverse. A dish that is retired is off the menu, so that it is forecast no more."""
    product, form, today = get_object_or_404(Product, pk=pk), Form(request), now_of(request).today
    is_retired = "back" not in request.POST

    def write(entry: Entry) -> None:
        entry.title, rows = product.name, Product.objects.filter(pk=pk)
        if product.kind in (Product.NEW, Product.IGNORED):
            rows.update(kind=Product.IGNORED if is_retired else Product.NEW)
        elif rows.exclude(is_retired=is_retired).update(is_retired=is_retired) and product.kind == Product.DISH:
            own = Event.objects.filter(product=product, entry__kind="retire", until__gte=today)
            own.filter(date__gte=today).delete()
            own.update(until=today - timedelta(1))
            if is_retired:
                until = today + timedelta(LONGEST_EVENT - 1)
                Event.objects.create(entry=entry, product=product, factor=0, date=today, until=until)

    done = _("%s is left out from now on.") if is_retired else _("%s is back.")
    if not saved(request, form, "retire" if is_retired else "return", write, done % product.name):
        messages.error(request, " ".join(form.non_field_errors()))
    return redirect({Product.ITEM: "items", Product.DISH: "dishes"}.get(product.kind, "setup"))
