"""How names are compared, and the names of months and weekdays in five languages."""

import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from lotsizing.errors import InputError, shown

Meaning = TypeVar("Meaning")

MONTHS = (
    "january enero janeiro janvier januar janner",
    "february febrero fevereiro fevrier februar",
    "march marzo marco mars marz maerz mrz",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin juni",
    "july julio julho juillet juli",
    "august agosto aout",
    "september septiembre setiembre setembro septembre",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember",
)
WEEKDAYS = (
    "monday lunes segunda lundi montag mo",
    "tuesday martes terca mardi dienstag di tu",
    "wednesday miercoles quarta mercredi mittwoch mi we",
    "thursday jueves quinta jeudi donnerstag do th",
    "friday viernes sexta vendredi freitag fr",
    "saturday sabado samedi samstag sonnabend sa",
    "sunday domingo dimanche sonntag so su",
)


def _by_prefix(names: tuple[str, ...]) -> dict[str, int]:
    pairs = {
        (word[:k], at)
        for at, line in enumerate(names)
        for word in line.split()
        for k in range(min(3, len(word)), len(word) + 1)
    }
    return {
        prefix: at
        for prefix, at in pairs
        if not any((prefix, other) in pairs for other in range(len(names)) if other != at)
    }


MONTH_OF, WEEKDAY_OF = _by_prefix(MONTHS), _by_prefix(WEEKDAYS)
"""The position of each name, and of each abbreviation that is unambiguous."""


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def by_word(synonyms: Mapping[Meaning, str]) -> dict[str, Meaning]:
    """Invert a table of synonyms: {"day": "d dia"} becomes {"d": "day", "dia": "day"}."""
    return {word: meaning for meaning, text in synonyms.items() for word in text.split()}


def plain(text: str) -> str:
    """Lower case, without accents or full-width forms."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))


def name_key(name: str) -> str:
    """What two spellings of one item's name have in common. Accents count; case and spacing do not."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def weekdays_in(given: object) -> frozenset[int]:
    """The weekdays, from Monday as 0, of a text such as `Sat,Sun` or `Mon-Wed`, or of a list of such texts."""
    text = plain(",".join(map(str, given)) if isinstance(given, list | tuple | set) else str(given))
    text = re.sub(r"daily|every ?day", "mon-sun", text).replace("weekdays", "mon-fri").replace(" to ", "-")
    names = [name for name in re.findall(r"[^\W_]+", text) if name not in ("feira", "and", "y", "e", "et", "und")]
    for name in names:
        if name not in WEEKDAY_OF:
            raise InputError(f"{shown(name)} is not a weekday. Write them as Sat,Sun")
    days = {WEEKDAY_OF[name] for name in names}
    for first, last in re.findall(r"([^\W_]+)\s*[-–]\s*([^\W_]+)", text.replace("-feira", "")):
        if first in WEEKDAY_OF and last in WEEKDAY_OF:
            days |= {(WEEKDAY_OF[first] + k) % 7 for k in range((WEEKDAY_OF[last] - WEEKDAY_OF[first]) % 7)}
    return frozenset(days)
