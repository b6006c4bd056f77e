"""The reader's questions as choices to tap. The reader asks by naming, in its error, the flags that would decide."""

import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

_REPEATED = ("column", "ignore", "where")
_SINGLE = {
    "sheet": "sheet",
    "decimal": "decimal",
    "dates": "dates",
    "overlap": "overlap",
    "to": "end",
    "prices": "prices",
}
"""By flag, the reader's option. `prices` is the app's own."""
_FLAG = re.compile(rf"""--({"|".join([*_REPEATED, *_SINGLE])}) ((?:'[^']*'|"[^"]*"|[^\s'";,])+)""")


class Answer(NamedTuple):
    """A flag with its value. In a form it is one text, such as "column demand=Qty"."""

    flag: str
    value: str

    def __str__(self) -> str:
        return f"{self.flag} {self.value}"

    @property
    def label(self) -> str:
        first, _equals, second = self.value.partition("=")
        if self.flag == "column":
            role = role_names().get({"period": "date"}.get(first, first), first.replace("_", " "))
            if self.value == "demand=rows":
                return str(_("Each row is one sale"))
            return str(_("%(role)s: the column “%(column)s”") % {"column": second, "role": role})
        if self.flag == "where":
            words = _("Leave out the rows where %(column)s is “%(value)s”")
            words = words if first.endswith("!") else _("Only the rows where %(column)s is “%(value)s”")
            return str(words % {"column": first.removesuffix("!"), "value": second})
        fixed = {
            "dates dmy": _("The day comes first, as in 31/12"),
            "dates mdy": _("The month comes first, as in 12/31"),
            "decimal point": _("Decimals have a point, as in 1.5"),
            "decimal comma": _("Decimals have a comma, as in 1,5"),
            "prices pack": _("Each price is that of a pack, such as a sack"),
            "prices unit": _("Each price is that of one unit, such as a kilo"),
            "overlap add": _("They are of two tills: add them up"),
            "overlap latest": _("The later export corrects the earlier"),
        }
        named = {"ignore": _("Skip the column “%s”"), "sheet": _("Read the sheet “%s”"), "to": _("Stop at %s")}
        return str(fixed.get(str(self)) or named.get(self.flag, "%s") % self.value)


def role_names() -> dict[str, str]:
    """Of the columns that a user can point at."""
    return {
        "date": _("Date"),
        "item": _("Product"),
        "demand": _("Quantity sold"),
        "promotion": _("Promotion"),
        "price": _("Selling price"),
        "driver": _("Affects sales"),
        "dish": _("Dish"),
        "quantity": _("Amount"),
        "supplier": _("Supplier"),
        "unit": _("Unit"),
        "unit_cost": _("Price"),
        "lot_multiple": _("Size of a pack"),
        "shelf_life": _("Days that it keeps"),
        "lead_time": _("Days from order to delivery"),
        "min_order_value": _("Minimum order, in money"),
        "delivery_cost": _("Fee for a delivery"),
    }


class Question(NamedTuple):
    text: str
    answers: list[Answer]


def answers_in(text: str) -> list[Answer]:
    """The flags that a message names."""
    found = (Answer(flag, "".join(shlex.split(word.rstrip(".")))) for flag, word in _FLAG.findall(text))
    return [*dict.fromkeys(each for each in found if "ROLE=" not in each.value)]


def questions_in(message: str) -> list[Question]:
    """An error without any flag is one question without answers."""
    return [Question(_asked(part), answers_in(part)) for part in message.split(" ; and ")]


def _asked(message: str) -> str:
    """The commonest questions are put in the user's language."""
    answers = answers_in(message)
    roles = {answer.value.partition("=")[0] if answer.flag == "column" else answer.flag for answer in answers}
    own = {"dates": _("How are the dates written?"), "prices": _("What are the prices for?")}
    if len(roles) == 1 and answers[0].flag == "column" and len(answers) > 1:
        return str(_("Which column is it? The first rows are shown below."))
    return str(own.get(min(roles, default=""))) if len(roles) == 1 and roles <= own.keys() else without_flags(message)


def without_flags(message: str) -> str:
    """A message up to the clause that speaks of a flag, which means nothing to a user of the app."""
    start = re.split(r"(?<=[\s(])--[a-z]", message)[0]
    clause = max(start.rfind(mark) for mark in (". ", ": add", " ("))
    return _sentence(start[:clause] if start != message and clause > 0 else message)


def answers_from(texts: Iterable[str]) -> list[Answer]:
    pairs = (Answer(*text.partition(" ")[::2]) for text in texts)
    return [*dict.fromkeys(each for each in pairs if each.flag in (*_REPEATED, *_SINGLE) and each.value)]


def answers_of(reading: Mapping[str, Any]) -> list[Answer]:
    """From the reader's options as they are stored."""
    repeated = [Answer(flag, value) for flag in _REPEATED for value in reading.get(flag, ())]
    return repeated + [Answer(flag, reading[key]) for flag, key in _SINGLE.items() if key in reading]


def with_answers(reading: Mapping[str, Any], answers: Iterable[Answer]) -> dict[str, Any]:
    """The reader's options, with these answers in place of all earlier ones."""
    options = {key: value for key, value in reading.items() if key not in (*_REPEATED, *_SINGLE.values())}
    for flag, value in answers:
        options |= {flag: [*options.get(flag, ()), value]} if flag in _REPEATED else {_SINGLE[flag]: value}
    return options


def _sentence(message: str) -> str:
    """A message of the library, which has no capital and no full stop. A file's name keeps its case."""
    is_name = "." in message.partition(" ")[0]
    return (message if is_name else message[:1].upper() + message[1:]) + "." * (message[-1:] not in ".?")
