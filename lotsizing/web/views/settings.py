"""The shop's own settings, the menu of a phone, and the download of all data."""

import io
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django import forms
from django.conf import settings as django_settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lotsizing.errors import InputError
from lotsizing.ordering.public_holidays import public_holidays
from lotsizing.web import languages
from lotsizing.web.data import days
from lotsizing.web.data.exporting import folder_files
from lotsizing.web.data.products import LIMIT_KEYS, Catalogue, limits_of
from lotsizing.web.forms import Clock, Form, Number, saved, text
from lotsizing.web.models import Entry, Settings
from lotsizing.web.questions import without_flags
from lotsizing.web.rendering import back_to_origin, now_of, page

_YEAR = 365 * 24 * 3600


def more(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return page(request, "more")
    response = back_to_origin(request, "more")
    if (language := request.POST.get("language")) in dict(django_settings.LANGUAGES):
        response.set_cookie(languages.COOKIE, language, max_age=_YEAR, samesite="Lax")
    return response


class SettingsForm(Form):
    def __init__(self, request: HttpRequest) -> None:
        shop, items = now_of(request).settings, Catalogue().items()
        named = dict.fromkeys((kind, name) for kind in LIMIT_KEYS for item in items for name in limits_of(item, kind))
        self._limits = {f"limit-{at}": limit for at, limit in enumerate(named)}
        initial = {field: shop.capacities.get(kind, {}).get(name) for field, (kind, name) in self._limits.items()}
        initial |= {
            "currency": shop.currency,
            "country": shop.method.get("country"),
            "day_ends": shop.reading.get("day_ends"),
        }
        super().__init__(request, initial={**shop.buyer, **initial, "version": shop.version})
        self.fields |= {
            "name": text(_("The shop's name"), help_text=_("This and the next three head each order.")),
            "address": text(_("Address")),
            "phone": text(_("Phone")),
            "email": forms.EmailField(label=_("Email"), required=False),
            "currency": text(_("Currency"), help_text=_("Such as EUR, USD or UYU.")),
            "country": text(_("Country, for public holidays"), help_text=_("Its name, or with a region as in DE-BY.")),
            "day_ends": Clock(
                label=_("The day ends at"), required=False, help_text=_("Only if you sell after midnight.")
            ),
            **{field: Number(_("Capacity of %s") % name) for field, (_kind, name) in self._limits.items()},
        }

    def clean(self) -> None:
        if country := self.cleaned_data.get("country"):
            country = self.cleaned_data["country"] = languages.country_code(country)
            try:
                public_holidays(country)
            except InputError:
                self.add_error("country", _("This is no country that the app knows."))
        if (self.cleaned_data.get("day_ends") or "") > "12:00":
            self.add_error("day_ends", _("Give a time after midnight and before noon, or leave it empty."))

    def write(self, entry: Entry) -> None:
        shop, data = Settings.load(), self.cleaned_data
        self.check_version(shop.version, self.initial)
        shop.buyer = {key: data[key] for key in ("name", "address", "phone", "email") if data[key]}
        shop.currency = data["currency"].upper() if len(data["currency"]) == 3 else data["currency"]
        values = [(shop.method, "country", data["country"] or None), (shop.reading, "day_ends", data["day_ends"])]
        values += [
            (shop.capacities.setdefault(kind, {}), name, data[field]) for field, (kind, name) in self._limits.items()
        ]
        for mapping, key, value in values:
            mapping[key] = value
            if value is None:
                del mapping[key]
        shop.version, entry.title = shop.version + 1, _("Settings")
        shop.save()


def settings(request: HttpRequest) -> HttpResponse:
    form = SettingsForm(request)
    if saved(request, form, "settings", form.write, _("The settings are saved.")):
        return redirect("orders" if "orders" in request.GET else "settings")
    return page(request, "settings", form=form, folder=Path.cwd(), has_sales=days.last_sales() is not None)


def export(request: HttpRequest) -> HttpResponse:
    try:
        files = folder_files()
    except InputError as error:
        messages.error(request, without_flags(str(error)))
        return redirect("settings")
    with ZipFile(content := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, text_of_file in files.items():
            archive.writestr(name, text_of_file)
    disposition = f'attachment; filename="shop-{now_of(request).today}.zip"'
    return HttpResponse(
        content.getvalue(), content_type="application/zip", headers={"Content-Disposition": disposition}
    )
