"""Parses the value of an instance's key, such as `shelf_life` or `discounts`, from a cell or from `--set`."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.calendar import days_without_delivery
from lotsizing.model.keys import KEYS
from lotsizing.model.names import plain, weekdays_in
from lotsizing.model.validation import number, validated
from lotsizing.reading.cells.numbers import as_text, figure_in, is_blank
from lotsizing.reading.cells.units import DURATIONS, STATED, split_value, stated_unit
from lotsizing.reading.grid import Cell
from lotsizing.reading.vocabulary import FLAT_KEYS

ReadNumber = Callable[[Cell], float]

_YES = ["true", "yes", "y", "x", "1", "si", "sim", "oui", "ja", "verdadero", "verdadeiro", "vrai", "wahr"]
_NO = ["false", "no", "n", "0", "nao", "non", "nein", "falso", "faux", "falsch"]
_UNMARKED = [*_NO, "0.0", "0,0", "open", "nope", "not", "not yet", "not sent", "unsent", "pending", "☐", "□", "[ ]"]
_NONE = ["null", "none", "unlimited"]


def key_name(text: str) -> str:
    """A key as it is spelt in an instance file: "Setup cost" is `setup_cost`."""
    return re.sub(r"[\s_-]+", "_", plain(text).strip())


def is_marked(cell: Cell) -> bool:
    """Whether a cell says yes: with anything but a blank or a word for no."""
    return not is_blank(cell) and plain(as_text(cell)).rstrip(".!") not in _UNMARKED


def is_yes(cell: Cell) -> bool:
    """Whether a cell says yes in so many words."""
    return plain(as_text(cell)).rstrip(".!") in (*_YES, "✓", "✔")


def parse_settings(settings: Iterable[str]) -> dict[str, object]:
    """`KEY=VALUE` pairs as a mapping. Their values are read by `overrides`."""
    pairs = [setting.partition("=") for setting in settings]
    for key, equals, value in pairs:
        if not equals or not value.strip():
            raise InputError(f"--set {shown(key + equals)}: expected KEY=VALUE, such as setup_cost=40")
    return {key: value.strip() for key, _, value in pairs}


def overrides(settings: Mapping[str, object], flag: str = "--set ") -> dict[str, Any]:
    """The keys that `--set` gives. Text is read as on the command line, and anything else is taken as it is."""
    keys: dict[str, Any] = {STATED: {}}
    for written, value in settings.items():
        if (key := key_name(written)) not in (*KEYS, *FLAT_KEYS):
            raise unknown(f"{flag}key", written, [*KEYS, *FLAT_KEYS], listed=False)
        with located(flag + key):
            found, unit = parse_value(key, value, _command_line_number)
        keys.update(found)
        keys[STATED] |= stated_unit(key, "", unit, flag + key)
        with located(flag + key if key in FLAT_KEYS else flag.strip() or "vary"):
            check_timeless({} if unit and key in DURATIONS else found)
    return keys


def check_timeless(keys: Mapping[str, Any]) -> None:
    """Check the values that do not depend on the horizon, so that an error can name where they were written."""
    timeless = {
        key: value
        for key, value in keys.items()
        if key in KEYS and not isinstance(value, list) and not (isinstance(value, dict) and "by_lot" in value)
    }
    validated({"demand": [0], **timeless})


def parse_value(key: str, value: Any, read: ReadNumber, *, decimal_comma: bool = False) -> tuple[dict[str, Any], str]:
    """A cell or a setting as a key of an instance, and the unit that is written in it."""
    written = split_value(key, value)
    found = _parse_key(key, written.number, lambda part: written.scale(read(part), read), decimal_comma)
    return found, written.unit


def _parse_key(key: str, value: Any, read: ReadNumber, decimal_comma: bool) -> dict[str, Any]:
    """`opening_stock` and weekdays are resolved once the periods are known."""
    if isinstance(value, str) and value[:1] in "[{" and (key not in KEYS or KEYS[key].form != "text"):
        value = _json(value)
    elif isinstance(value, str) and plain(value) in _NONE:
        value = None
    if key.endswith("_by_age"):
        if not isinstance(value, list | None):
            value = [read(part) for part in _list_values(value, decimal_comma)]
        return {key.removesuffix("_by_age"): None if value is None else {"by_age": value}}
    if key in ("no_delivery", "no_order", "delivery_days"):
        days = weekdays_in(value if isinstance(value, list) else as_text(value or ""))
        return {"no_delivery": days_without_delivery(days)} if key == "delivery_days" else {key: days}
    if not isinstance(value, str | float | date):
        return {key: value}
    return {key: _single_value(KEYS[key].form if key in KEYS else "number", value, read)}


def _single_value(form: str, cell: Cell, read: ReadNumber) -> Any:
    """A cell's value, for a key of this form."""
    match form:
        case "text" | "order":
            return as_text(cell)
        case "share":  # Nobody means a share of 95.
            return share / 100 if (share := read(cell)) > 1 else share
        case "flag" | "marks":
            if (word := plain(as_text(cell))) not in _YES + _NO:
                raise InputError(f"{shown(as_text(cell))} is neither true nor false")
            return word in _YES
        case "discounts":
            return _discounts(as_text(cell), read)
        case "demand" | "labels" | "receipts":
            raise InputError(f"expected a JSON list, not {shown(as_text(cell))}")
    return read(cell)


def _command_line_number(cell: Cell) -> float:
    figure = figure_in(cell) if isinstance(cell, str) else None
    if isinstance(cell, float | int):
        return cell
    if figure is None or figure.point is None or figure.unit or "," in str(cell):
        hint = ". Write decimals with a point, and a list as [1, 2]" if "," in str(cell) else ""
        raise InputError(f"{shown(cell)} is not a number{hint}")
    if figure.point < 0:
        raise InputError(f"{cell} is negative")
    value = number(figure.point, "the value")
    return int(value) if value == int(value) else value


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{shown(text)} is not valid JSON") from None


def _list_values(cell: Cell, decimal_comma: bool) -> list[Cell]:
    """A list's values. Where commas are decimal marks, only a space or a % sign makes one a separator."""
    if not isinstance(cell, str):
        return [cell]
    pattern = r"[;|]" if re.search("[;|]", cell) else r",\s+|(?<=%),|\s+(?!%)" if decimal_comma else r",|\s+(?!%)"
    return [part.strip() for part in re.split(pattern, cell) if part.strip()]


def _discounts(text: str, read: ReadNumber) -> dict[str, Any]:
    """`all_units: 60=5%; 90=15%`."""
    kind, _, rest = text.partition(":")
    pairs = [pair.split("=") for pair in re.split(r";|,\s+|(?<=%),|,(?=[\d.]+=)(?<!=0,)", rest) if pair.strip()]
    if key_name(kind) not in ("all_units", "incremental") or not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f'{shown(text)} is not a discount. Write "all_units: 60=5%; 90=15%", or "incremental: …"')
    return {"kind": key_name(kind), "breaks": [[read(part.strip()) for part in pair] for pair in pairs]}
