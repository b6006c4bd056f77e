"""The set-up: from a till's export, through the best sellers, to the first orders."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from lotsizing.web import models
from lotsizing.web.data import days
from lotsizing.web.data.entries import change
from lotsizing.web.data.importing import import_folder
from lotsizing.web.data.products import Catalogue
from lotsizing.web.data.sales import recent_sales
from lotsizing.web.forms import Form
from lotsizing.web.models import Product, Settings
from lotsizing.web.rendering import page

_AT_A_TIME = 12


class Progress(NamedTuple):
    share: float
    """Of the recent sales that are not left out on purpose: how much the orders cover."""
    unpriced: list[Product]
    undecided: list[tuple[Product, float]]
    """Each with its sales of a day, the best sellers first."""


def progress_of(catalogue: Catalogue) -> Progress:
    products, parts, sold = catalogue.by_id, catalogue.ingredients(), recent_sales()
    sold = {
        pk: each for pk, each in sold.items() if products[pk].kind != Product.IGNORED and not products[pk].is_retired
    }

    def is_covered(pk: int) -> bool:
        return all(products[part].is_ordered or products[part].is_retired for part in parts.get(pk) or [pk])

    share = sum(each for pk, each in sold.items() if is_covered(pk)) / (sum(sold.values()) or 1)
    unpriced = [
        each for each in products.values() if each.kind == Product.ITEM and not (each.is_ordered or each.is_retired)
    ]
    return Progress(
        share, unpriced, [(products[pk], each) for pk, each in sold.items() if products[pk].kind == Product.NEW]
    )


def setup(request: HttpRequest) -> HttpResponse:
    catalogue = Catalogue()
    if days.last_sales() is None:
        return page(request, "welcome", is_empty=not catalogue.by_id)
    progress = progress_of(catalogue)
    recent = {product.pk for product, _ in progress.undecided}
    others = [each for each in catalogue.by_id.values() if each.kind in (Product.NEW, Product.IGNORED)]
    return page(
        request,
        "setup",
        progress=progress,
        most=None if "all" in request.GET else _AT_A_TIME,
        others=[each for each in others if each.pk not in recent],
        is_ready=bool(catalogue.items()),
        form=Form(request),
    )


@require_POST
def load_example(request: HttpRequest) -> HttpResponse:
    spec = find_spec("lotsizing_cafe")
    folder = settings.READ_FOLDER(Path(next(iter((spec and spec.submodule_search_locations) or ()))))
    with change():
        if not Product.objects.exists():
            import_folder(folder._replace(options=replace(folder.options, note=len, note_warning=len)), is_example=True)
    settings.PLANNER.wake()
    return redirect("orders")


@require_POST
def remove_example(request: HttpRequest) -> HttpResponse:
    """The paired phones stay."""
    with change():
        if (old := Settings.load()).is_example:
            for table in (models.Entry, models.Purchase, models.Draft, models.RecipeLine, Product, models.Supplier):
                table.objects.all().delete()
            Settings(pk=old.pk, secret=old.secret, revision=old.revision, till=old.till).save()
    settings.PLANNER.wake()
    return redirect("setup")
