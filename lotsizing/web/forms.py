"""The fields that forms share, and saving a form: once, whole or not at all, and never over another's edit."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from hashlib import sha256
from typing import Any
from uuid import uuid4

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from lotsizing.errors import InputError
from lotsizing.model.names import WEEKDAYS
from lotsizing.web import languages
from lotsizing.web.data.edits import noting_edits
from lotsizing.web.data.entries import UNDOABLE, change, new_entry
from lotsizing.web.models import Entry
from lotsizing.web.questions import without_flags

_LARGEST = 1e9
_NUMBER = re.compile(r"(-?\d{0,12})(?:([.,])(\d{0,12})|/([1-9]\d{0,3}))?")


class Number(forms.Field):
    """With a decimal point or comma, or as a fraction such as 1/2. A blank is `None`."""

    def __init__(self, label: str = "", *, least: float = 0, is_whole: bool = False, **options: Any) -> None:
        self._least, self._is_whole = least, is_whole
        attributes = {"inputmode": "numeric" if is_whole else "decimal", "autocomplete": "off", "class": "number"}
        super().__init__(label=label, widget=forms.TextInput(attributes), **{"required": False} | options)

    def prepare_value(self, value: Any) -> Any:
        return languages.typed(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> float | None:
        if not (text := str(value or "").strip(" \u00a0€$£¥")):
            return None
        if not (found := _NUMBER.fullmatch(text)) or not re.search(r"\d", text.partition("/")[0]):
            raise forms.ValidationError(_("Write a number alone, such as 2 or %s.") % languages.typed(0.5))
        whole, mark, decimals, parts = found.groups()
        if mark == languages.group_symbol() and len(decimals) == 3 and whole.strip("-0"):
            raise forms.ValidationError(
                _("Write thousands without a separator, and decimals as in %s.") % languages.typed(0.5)
            )
        number = float(f"{whole}.{decimals or 0}") / int(parts or 1)
        if not self._least <= number <= _LARGEST:
            text = _("This cannot be less than %s.") % languages.number(self._least)
            raise forms.ValidationError(_("This is too large.") if number > 0 and number > self._least else text)
        if self._is_whole and number % 1:
            raise forms.ValidationError(_("Write a whole number."))
        return int(number) if self._is_whole else number


def text(label: str, *, suggest: str = "", **options: Any) -> forms.CharField:
    """`suggest` is the id of a list of suggestions."""
    widget = forms.TextInput({"list": suggest, "autocomplete": "off"} if suggest else {})
    return forms.CharField(label=label, max_length=200, widget=widget, **{"required": False} | options)


class Day(forms.DateField):
    """The browser shows it in the user's own format."""

    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def to_python(self, value: Any) -> Any:
        if (day := super().to_python(value)) and not 1990 <= day.year <= 2200:
            raise forms.ValidationError(_("Check the year."))
        return day


class Clock(forms.TimeField):
    """Its value is a text such as 14:30."""

    widget = forms.TimeInput({"type": "time"}, "%H:%M")

    def to_python(self, value: Any) -> Any:
        return (time := super().to_python(value)) and f"{time:%H:%M}"


class Weekdays(forms.MultipleChoiceField):
    """It shows the open days, and its value names the closed ones."""

    widget = forms.CheckboxSelectMultiple
    _NAMES = tuple(name[:3].title() for name in WEEKDAYS)

    def __init__(self, label: str) -> None:
        super().__init__(label=label, choices=lambda: [*zip(self._NAMES, languages.weekday_names(), strict=True)])

    @classmethod
    def others(cls, names: Any) -> list[str]:
        return [name for name in cls._NAMES if name not in (names or ())]

    def clean(self, value: Any) -> list[str]:
        return self.others(super().clean(value))


class Form(forms.Form):
    """It is bound if the request is a post, unless `is_posted` says otherwise."""

    key = forms.CharField(widget=forms.HiddenInput, initial=lambda: uuid4().hex, max_length=64)
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    doubt = ""

    def __init__(self, request: HttpRequest, *, is_posted: bool | None = None, **options: Any) -> None:
        is_posted = request.method == "POST" if is_posted is None else is_posted
        super().__init__(request.POST.copy() if is_posted else None, label_suffix="", **options)

    def ask(self, doubts: Iterable[str]) -> None:
        """Refuse what looks like a slip, until the user has ticked that just this is right."""
        if (doubt := " ".join(doubts)) and self.data.get("sure") != doubt:
            self.doubt = doubt
            raise forms.ValidationError(_("Nothing is saved yet. Correct this, or say that it is right."))

    def check_version(self, version: int, theirs: Mapping[str, Any]) -> None:
        """Refuse the edit of a row that has changed since, and show how. The same form then saves over it."""
        if self.cleaned_data["version"] != version:
            self.data[self.add_prefix("version")] = version
            for name, value in theirs.items():
                field = self.fields.get(name)
                if field and not self[name].is_hidden and _shown(field, value) != _shown(field, self[name].data):
                    self.add_error(name, _("It is now: %s") % (_shown(field, value) or "–"))
            raise forms.ValidationError(_("Someone else has changed this meanwhile. Look it over, and save again."))


def _shown(field: forms.Field, value: Any) -> str:
    value = field.prepare_value(value)
    return ", ".join(value) if isinstance(value, list) else "" if value is None else str(value).strip()


def saved(request: HttpRequest, form: Form, kind: str, write: Callable[[Entry], object], done: str) -> bool:
    """Have a valid form written as one entry, and tell the user that it is `done`. Otherwise the form has the error.

    A form that comes again with the same content was a second tap or a retry, and counts as saved.
    """
    if not form.is_valid():
        return False
    content = sorted((name, values) for name, values in request.POST.lists() if name != "csrfmiddlewaretoken")
    key = sha256(repr((request.path, content)).encode()).hexdigest()
    try:
        with change():
            if (entry := Entry.objects.filter(key=key).first()) is None:
                entry = new_entry(kind, key=key, device=request.device)
                with noting_edits(entry) if kind == "edit" else nullcontext():
                    write(entry)
                entry.save()
    except forms.ValidationError as error:
        form.add_error(None, error)
    except InputError as error:
        form.add_error(None, without_flags(str(error)))
    except OperationalError as error:
        form.add_error(None, not_saved(error))
    else:
        settings.PLANNER.wake()
        messages.success(request, done, extra_tags=str(entry.pk) if kind in UNDOABLE else "")
        return True
    return False


def not_saved(error: Exception) -> str:
    if "locked" in str(error):
        return str(_("Nothing was saved, since the shop's file is busy. Try again."))
    return str(_("Nothing was saved. Make room on the computer's disk, and try again. (%s)") % error)
