"""What every page has: the shop's date and its latest plan, and the templates' functions."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from pathlib import Path
from typing import Any
from zlib import crc32

from django.conf import settings as django_settings
from django.contrib.messages import get_messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from jinja2 import Environment, StrictUndefined

from lotsizing.model.measures import is_measure
from lotsizing.web import languages
from lotsizing.web.data import days
from lotsizing.web.models import Product, Settings
from lotsizing.web.plans import ItemPlan, Plan, basis_of
from lotsizing.web.questions import without_flags


@dataclass
class Now:
    """The shop at the time of one request."""

    settings: Settings
    today: date

    @cached_property
    def plan(self) -> Plan | None:
        """The latest, unless it is of another day."""
        plan = django_settings.PLANNER.plan
        return plan if plan and plan.basis.today == self.today else None

    @cached_property
    def is_fresh(self) -> bool:
        return self.plan is not None and self.plan.basis == basis_of(self.settings, self.today)

    @property
    def items(self) -> dict[int, ItemPlan]:
        return self.plan.items if self.plan else {}


def now_of(request: HttpRequest) -> Now:
    if not hasattr(request, "now"):
        request.now = Now(settings := Settings.load(), days.today(settings))
    return request.now


def page(request: HttpRequest, name: str, status: int = 200, /, **context: Any) -> HttpResponse:
    now = now_of(request)
    context |= {"now": now, "money": partial(languages.money, currency=now.settings.currency)}
    return render(request, f"{name}.html", context, status=status)


def refusal(request: HttpRequest, cause: str, status: int) -> HttpResponse:
    """A page that shows nothing of the shop, and needs no database."""
    return render(request, "refusal.html", {"cause": cause}, status=status)


def back_to_origin(request: HttpRequest, route: str) -> HttpResponse:
    """To the page of this app that the form names as `next`, or else to the route."""
    origin = request.POST.get("next", "")
    return redirect(origin if origin.startswith("/") and url_has_allowed_host_and_scheme(origin, None) else route)


def url(name: str, *arguments: object) -> str:
    return str(reverse(name, args=arguments))


def amount(quantity: float, item: Product, *, is_rough: bool = False) -> str:
    """With its unit. An estimate of pieces is a whole number."""
    quantity = round(quantity) if is_rough and quantity > 2 and not is_measure(item.unit) else quantity
    return f"{(languages.rough if is_rough else languages.number)(quantity)}\u00a0{item.unit}".strip("\u00a0")


def pack_of(item: Product, pack: float | None) -> str:
    """As in "crate of 6 l". It is empty for what is bought by the unit."""
    if not pack or (pack == 1 and not item.keys.get("pack_name")):
        return ""
    name = item.keys.get("pack_name") or translation.gettext("pack")
    return str(translation.gettext("%(pack)s of %(amount)s") % {"pack": name, "amount": amount(pack, item)})


def in_packs(quantity: float, item: Product, pack: float | None) -> str:
    """As in "4 × crate of 6 l"."""
    name = pack_of(item, pack)
    return f"{languages.number(quantity / pack)} × {name}" if pack and name else amount(quantity, item)


def lasts_for_months(item: Product, quantity: float) -> str:
    text = translation.gettext("%(name)s: %(amount)s would last for months.")
    return str(text % {"name": item.name, "amount": amount(quantity, item)})


def _static(name: str) -> str:
    return f"/static/{name}?{crc32(Path(django_settings.STATIC_ROOT, name).read_bytes()):x}"


def environment(**options: Any) -> Environment:
    options |= {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    templates: Any = Environment(extensions=["jinja2.ext.i18n"], **options)
    templates.install_gettext_translations(translation, newstyle=True)
    formats = ("number", "rough", "typed", "percent", "chance", "day", "clock")
    templates.globals |= {name: getattr(languages, name) for name in formats}
    templates.globals |= {each.__name__: each for each in (url, amount, pack_of, in_packs, get_messages, without_flags)}
    templates.globals |= {"language": translation.get_language}
    templates.globals["static"] = {name: _static(name) for name in ("app.css", "app.js", "icon.svg")}
    return templates
