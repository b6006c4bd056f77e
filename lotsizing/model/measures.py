"""Recognises units of mass, volume, count and packaging, and converts between them."""

from functools import lru_cache
from typing import Any

from lotsizing.errors import InputError
from lotsizing.model.names import by_word, plain, words
from lotsizing.wording import plural

_MEASURE_WORDS = {
    ("mass", 1e-3): "mg",
    ("mass", 1.0): "g gr gram grams gramo gramos grama gramas gramme grammes gramm",
    ("mass", 1e3): "kg kgs kilo kilos kilogram kilograms kilogramm",
    ("mass", 1e6): "t tonne tonnes tonelada toneladas tonnen",
    ("mass", 28.349523125): "oz ounce ounces",
    ("mass", 453.59237): "lb lbs pound pounds",
    ("volume", 1.0): "ml millilitre millilitres milliliter milliliters",
    ("volume", 10.0): "cl",
    ("volume", 100.0): "dl",
    ("volume", 1e3): "l lt ltr litre litres liter liters litro litros",
    ("volume", 1e5): "hl",
    ("volume", 5.0): "tsp teaspoon teaspoons",
    ("volume", 15.0): "tbsp tablespoon tablespoons",
    ("gallons", 1.0): "gal gallon gallons",
    ("gallons", 1 / 4): "qt quart quarts",
    ("gallons", 1 / 8): "pt pint pints",
    ("gallons", 1 / 16): "cup cups",
    ("fluid ounces", 1.0): "floz",
    ("count", 1.0): "pc pcs piece pieces ea each ct count unit units nos uds ud un unidad unidades unites st stk stuck",
    ("count", 12.0): "dozen dozens doz dz docena docenas",
}
_MEASURES = by_word(_MEASURE_WORDS)
"""Each unit's kind, and its size in grams, millilitres or pieces, or in what its kind is called."""
_PACKS = words("case cs pack crate sack tray caja caixa kiste karton")
"""What an item is delivered in. A box, a bag or a bottle may be one of several in that."""
_PACKAGES = _PACKS | words("box packet carton pallet bag tin can bottle jar bunch stem portion cup paquete packung")
_GALLONS = by_word({(3785.411784, 128): "us u.s.", (4546.09, 160): "uk imp imp. imperial"})
"""By the word before a unit: a gallon in millilitres, and in fluid ounces."""


@lru_cache(maxsize=4096)
def _word(unit: str) -> str:
    """A unit without its plural, and without the US or UK before it."""
    first, _, rest = (word := plain(unit).strip(" .").removesuffix("(s)")).partition(" ")
    word = (rest if rest and first in _GALLONS else word).replace(".", "").replace("fl oz", "floz")
    return next((stem for stem in (word, word.removesuffix("s"), word.removesuffix("es")) if stem in _PACKAGES), word)


def is_unit(text: str) -> bool:
    """Whether a word is known as a unit of quantity, unlike the "red" of "Roses (red)"."""
    return _word(text) in _MEASURES or is_package(text)


def is_measure(text: str) -> bool:
    """Whether it is a unit of mass or volume."""
    return _MEASURES.get(_word(text), ("count",))[0] != "count"


def is_package(text: str) -> bool:
    """Whether it is a unit whose size depends on the item."""
    return _word(text) in _PACKAGES


def is_pack(text: str) -> bool:
    """Whether it is a word for the pack that an item comes in."""
    return _word(text) in _PACKS


def is_named(unit: str, name: str) -> bool:
    """Whether a unit is this name, or its plural."""
    unit, name = plain(unit).strip(" ."), plain(name)
    return bool(unit) and bool({unit, f"{unit}s", f"{unit}es"} & {name, plain(plural(name))})


def ratio(unit: str, other: str) -> float | None:
    """How many of the `other` unit make one `unit`: 1000 for kg and g. `None` if they do not convert."""
    if _word(unit) in _MEASURES and _word(other) in _MEASURES:
        (kind, size), (other_kind, other_size) = _measure(unit, other), _measure(other, unit)
        return size / other_size if kind == other_kind else None
    return 1.0 if _word(unit).removesuffix("s") == _word(other).removesuffix("s") else None


def _measure(unit: str, beside: str) -> tuple[str, float]:
    """A unit's kind and size. A pint is a volume in millilitres once it, or the unit beside it, says US or UK."""
    kind, size = _MEASURES[_word(unit)]
    gallon = _GALLONS.get(plain(unit).partition(" ")[0]) or _GALLONS.get(plain(beside).partition(" ")[0])
    if gallon and kind in ("gallons", "fluid ounces"):
        return "volume", size * gallon[0] / (1 if kind == "gallons" else gallon[1])
    return kind, size


def conversion(unit: str, other: str, what: str, whose: str, pack: float | None = None) -> float:
    """`ratio`, or else an error that `what` is in one unit and `whose` in the other. `pack` is in the `other` unit."""
    if (factor := ratio(unit, other)) is not None:
        return factor
    if pack and is_pack(unit):
        return pack
    if not is_unit(other) and ratio(unit, "units") == 1:  # 2 pieces of what is counted in eggs.
        return 1.0
    advice = f"Give it in {other}"
    if ratio(f"US {unit}", other):
        unclear = other if ratio(unit, "l") else unit
        advice = f"US and imperial measures differ: write US {unclear} or UK {unclear}"
    raise InputError(f"{what} is in {unit}, but {whose} is in {other}. {advice}")


def scaled(value: Any, factor: float) -> Any:
    """A number times a factor, rounded to 14 digits. In a list or a dict, each number is scaled."""
    if factor == 1 or not isinstance(value, float | int | list | dict):
        return value
    if isinstance(value, dict):
        return {key: scaled(part, factor) for key, part in value.items()}
    return [scaled(part, factor) for part in value] if isinstance(value, list) else float(f"{value * factor:.14g}")
