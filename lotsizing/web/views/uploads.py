"""Uploading sales, or a table of items, recipes or suppliers: the reader's questions, a preview, and saving."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.contrib import messages
from django.db import OperationalError, transaction
from django.db.models import Max, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from pathvalidate import sanitize_filename

from lotsizing.errors import InputError
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.columns.flags import apply_column_flags, column_flag, ignore_flag
from lotsizing.reading.columns.table import Table
from lotsizing.reading.options import options_of
from lotsizing.reading.tables.exports import share_date_order
from lotsizing.reading.tables.files import load_file, load_table
from lotsizing.web.configuration import LARGEST_UPLOAD
from lotsizing.web.data import days, sheets
from lotsizing.web.data.edits import noting_edits
from lotsizing.web.data.entries import new_entry
from lotsizing.web.data.sales import SalesFile, add_export, check_exports, read_export, sales_table
from lotsizing.web.data.watching import retry_exports
from lotsizing.web.forms import Form, not_saved, saved
from lotsizing.web.models import Entry, Product, SalesDay, Settings
from lotsizing.web.questions import (
    Answer,
    Question,
    answers_from,
    answers_in,
    answers_of,
    questions_in,
    role_names,
    with_answers,
    without_flags,
)
from lotsizing.web.rendering import now_of, page
from lotsizing.web.views.changes import Describer

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 5, 40
_ROLES = {
    "sales": ("date", "item", "demand", "promotion", "price", "driver"),
    "items": ("item", "unit_cost", "lot_multiple", "unit", "shelf_life", "supplier"),
    "recipes": ("dish", "item", "quantity", "unit"),
    "suppliers": ("supplier", "lead_time", "min_order_value", "delivery_cost"),
}
"""For each kind of upload, what the user can say that a column is."""


def upload(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in _ROLES:
        raise Http404
    files, error = request.FILES.getlist("file")[: None if kind == "sales" else 1], ""
    if request.method == "POST" and not files:
        error = _("Choose a file first.")
    elif sum(file.size for file in files) > LARGEST_UPLOAD:
        error = _("This is over %d MB. Export a shorter time, or one year at a time.") % (LARGEST_UPLOAD >> 20)
    elif files:
        try:
            (folder := settings.UPLOADS / uuid4().hex).mkdir()
            for file in files:
                path = folder / (sanitize_filename(file.name, max_len=120).lstrip(".") or "upload")
                path.with_stem(path.stem + f"-{uuid4().hex[:4]}" * path.exists()).write_bytes(file.read())
            return redirect("preview", kind, folder.name)
        except OSError as fault:
            error = not_saved(fault)
    return page(request, "upload", kind=kind, error=error, last_sales=days.last_sales(), folder=Path.cwd())


class _Upload:
    """The files of one upload, read under some answers. It keeps the first table, to show its rows."""

    def __init__(self, kind: str, paths: Sequence[Path], reading: dict[str, Any], today: date) -> None:
        self.kind, self.paths, self.reading, self._today = kind, paths, reading, today
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.sample: list[dict[str, Any]] = []
        self._prices = reading.pop("prices", None)
        self._tables: list[Table] = []
        self._exports: list[SalesFile] = []

    def read(self) -> None:
        options = options_of(command="order", note=self.notes.append, note_warning=len, **self.reading)
        kind: Any = self.kind
        self._tables = [
            sales_table(path, options) if kind == "sales" else load_table(path, options, kind) for path in self.paths
        ]
        self.sample = _sample(self._tables[0], _ROLES[kind])
        if kind == "sales":
            share_date_order(self._tables)
            self._exports = [*map(read_export, self._tables)]
        else:
            apply_column_flags(self._tables, options)

    def store(self, entry: Entry) -> None:
        """Each further export gets an entry of its own."""
        entry.title, notices = self.paths[0].name, self._tables[0].options.notices
        if self.kind == "sales":
            entry.save()
            Settings.objects.update(reading={key: value for key, value in self.reading.items() if key != "end"})
            for at, (path, file) in enumerate(zip(self.paths, self._exports, strict=True)):
                add_export(new_entry("sales", title=path.name, device=entry.device) if at else entry, file)
            notices = [*notices, *(each for each in check_exports() if any(p.name in each.text for p in self.paths))]
            retry_exports()
        elif self.kind == "items":
            sheets.take_items(self._tables[0], has_pack_prices=self._prices and self._prices == "pack")
        elif self.kind == "recipes":
            sheets.take_recipes(self._tables[0], self._today)
        else:
            sheets.take_suppliers(self._tables[0])
        self.warnings = [without_flags(self.plain(notice.text)) for notice in notices]

    def plain(self, message: str) -> str:
        """Without the temporary folder."""
        return message.replace(str(self.paths[0].parent / "_")[:-1], "")

    def questions(self, error: InputError) -> list[Question]:
        found = questions_in(self.plain(str(error)))
        if "--sheet" in str(error) and not found[0].answers:
            grids: Any = load_file(self.paths[0], options_of())
            return [found[0]._replace(answers=[Answer("sheet", grid.sheet) for grid in grids if grid.sheet])]
        return found


def _sample(table: Table, roles: Sequence[str]) -> list[dict[str, Any]]:
    """Each column's title, its first cells, and what the user can say that it is."""
    columns, names = [], role_names()
    for column in table.filled_columns()[:_SAMPLE_COLUMNS]:
        flags = {names[role]: column_flag(table, role, column) for role in roles}
        flags[_("Skip")] = ignore_flag(table, column)
        cells = [as_text(table.column(column)[at])[:40] for at in range(min(len(table), _SAMPLE_ROWS))]
        choices = [(answer, label) for label, flag in flags.items() for answer in answers_in(flag)[:1]]
        columns.append({"title": table.title(column), "cells": cells, "choices": choices})
    return columns


def preview(request: HttpRequest, kind: str, token: str) -> HttpResponse:
    """What saving would do is found by doing it, and taking it back."""
    now, given = now_of(request), request.POST or request.GET
    if kind not in _ROLES or not (paths := sorted((settings.UPLOADS / token).glob("*"))):
        messages.warning(request, _("The app was restarted since that upload. Choose the file again."))
        return redirect("upload", kind)
    stored = now.settings.reading if kind == "sales" else {}
    texts = [text for name, own in given.lists() if name.startswith("answer") for text in own]
    answers = answers_from(texts) if "answered" in given else answers_of(stored)
    files, form, context = (
        _Upload(kind, paths, with_answers(stored, answers), now.today),
        Form(request),
        dict[str, Any](),
    )
    try:
        files.read()
        if saved(request, form, "sales" if kind == "sales" else "edit", files.store, _("The file is saved.")):
            return redirect({"sales": "today", "recipes": "dishes"}.get(kind, kind))
        with transaction.atomic():
            known = Product.objects.aggregate(last=Max("pk"))["last"] or 0
            with noting_edits(entry := new_entry(kind)):
                files.store(entry)
            changes = Describer(now.settings.currency).changes(entry)
            context = _summary(entry, known) if kind == "sales" else {"changes": [*changes]}
            transaction.set_rollback(True)
    except InputError as error:
        context = {"questions": files.questions(error)}
    except OperationalError as error:
        context = {"questions": [Question(not_saved(error), [])]}
    notes = [without_flags(files.plain(note)) for note in files.notes]
    return page(
        request, "preview", upload=files, form=form, answers=answers, notes=notes, **{"questions": []} | context
    )


def _summary(entry: Entry, last_known: int) -> dict[str, Any]:
    rows, totals = SalesDay.objects.filter(entry__gte=entry.pk), dict[int, float]()
    for pk, quantity in (each for sold in rows.values_list("sold", flat=True) for each in sold.items()):
        totals[int(pk)] = totals.get(int(pk), 0.0) + quantity
    if not totals:
        raise InputError(_("The file has no sales of a whole day."))
    names = dict(Product.objects.values_list("pk", "name"))
    best = [(names[pk], totals[pk]) for pk in sorted(totals, key=lambda pk: -totals[pk])]
    new = [name for pk, name in names.items() if pk > last_known]
    return {"span": rows.aggregate(first=Min("date"), last=Max("date")), "best": best, "new": new if last_known else []}
