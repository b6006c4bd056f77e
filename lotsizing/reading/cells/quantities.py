"""The grammar of a quantity or a price. A cell fits it as a whole, or else is no number.

quantity = {count "x"} number [unit]        5 kg, 12x500g, 500 g x 12, tray of 30
         | [count] count "/" count [unit]   1/2, 1 1/2 cups, ¾ l; where packs are expected, 4/10 LB
price    = number ("/" | "per") (quantity | unit)
"""

import re
import unicodedata
from collections.abc import Callable
from math import gcd, prod
from typing import Any, Literal, NamedTuple

from lotsizing.errors import InputError, shown
from lotsizing.model.measures import scaled
from lotsizing.reading.cells.numbers import figure_in

Form = Literal["number", "quantity", "pack", "price"]
"""What a cell may hold. A plain `number` may have a unit, but no fraction and no count."""

_NUMBER = r"(?P<number>[-+−]?\s?[A-Z]{0,3}[$€£]?\s?[.,]?\d[\d.,' ]*(?:[%€$£]|EUR|USD|GBP)?)"
_UNIT = r"(?P<unit>(?:/ ?)?[^\W\d_²³¹⁰-⁹](?:[^\W\d_²³¹⁰-⁹]|[ ./]|\(s\)|(?<=m)[23²³]){0,40})"
_FRACTION = r"(?P<minus>-?)(?:(?P<whole>[1-9]\d{0,5}) )?(?P<top>[1-9]\d{0,5}) ?(?P<bar>[/⁄]) ?"
_AMOUNT = re.compile(rf"(?:{_FRACTION})?{_NUMBER} ?{_UNIT}?")
_PRICE = re.compile(rf"{_NUMBER} ?(?:/|(?i:per|por|par|pro) ) ?(?P<size>(?:[a-z]+ of )?[.,]?\d.*)")


class Quantity(NamedTuple):
    """A cell's parts. Its numbers are still text, since the rest of the table decides their decimal mark."""

    number: Any
    unit: str = ""
    factor: float = 1.0
    per: str = ""
    """The 30 in 8.40/30."""

    def scale(self, value: float, read: Callable[[str], float]) -> float:
        """The whole cell's value, given that of its `number`."""
        if not (size := read(self.per) if self.per else 1):
            raise InputError("a price cannot be for a quantity of 0")
        return scaled(value, self.factor / size)


def split_quantity(cell: Any, form: Form) -> Quantity:
    """A cell that does not fit the grammar is returned whole as the `number`, and fails when that is read."""
    if not isinstance(cell, str) or len(cell) > 80 or ((figure := figure_in(cell)) and not figure.unit):
        return Quantity(cell)
    text = " ".join(re.sub("[¼-¾⅐-⅞]", lambda sign: f" {unicodedata.normalize('NFKC', sign[0])}", cell).split())
    if form == "price" and (price := _PRICE.fullmatch(text)) and (size := _amount(price["size"], "pack")):
        return Quantity(price["number"].strip(), size.unit, 1 / size.factor, size.number)
    return _amount(text.replace("- ", "-"), "number" if form == "price" else form) or Quantity(cell)


def _amount(text: str, form: Form) -> Quantity | None:
    if form == "pack":
        text = re.sub(r"(?i)^(?:case|pack|tray|box|bag|crate) of | ?(?:/|per ) ?(?:case|cs|pack|pk)$", "", text)
    text = re.sub(r"^(.*\d ?[^\W\d]+) ?[xX×*] ?(\d+)$", r"\2x\1", text)
    *counts, last = re.split(r"(?<=\d) ?[xX×*] ?(?=[.,]?\d)", text)
    found = _AMOUNT.fullmatch(last)
    if not found or not figure_in(number := found["number"].strip()) or not all(map(str.isdecimal, counts)):
        return None
    if form == "number" and (counts or found["top"]):
        return None
    amount = Quantity(number, found["unit"] or "", prod(map(int, counts)))
    return _with_fraction(amount, found, is_pack=form == "pack") if found["top"] else amount


def _with_fraction(amount: Quantity, found: re.Match[str], *, is_pack: bool) -> Quantity:
    """Suppliers write 4 bags of 10 lb as 4/10 LB, so a slash is a fraction only where it cannot be such a pack."""
    top, bottom = int(found["top"]), int(amount.number) if amount.number.isdecimal() else 0
    is_reduced = bottom > 1 and gcd(top, bottom) == 1
    if is_pack and found["bar"] == "/" and not found["whole"]:
        is_common = is_reduced and top < bottom and bottom in (2, 3, 4, 8)
        if amount.unit and not is_common and not found["minus"]:
            return amount._replace(factor=amount.factor * top)
        is_fraction = is_common and not amount.unit
    else:
        is_fraction = is_reduced and (top < bottom or bottom < 5) and (bottom <= 16 or not amount.unit)
    if not is_fraction:
        pack = f"{top} x {amount.number} {amount.unit}".strip()
        raise InputError(f"{shown(found[0])} may be a fraction or a pack. Write it with decimals, or as {pack}")
    numerator = int(found["whole"] or 0) * bottom + top
    return Quantity(f"{found['minus']}{numerator}", amount.unit, amount.factor / bottom)
