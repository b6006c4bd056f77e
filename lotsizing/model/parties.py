"""The two sides of an order: who buys, and how and by when a supplier takes it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from lotsizing.errors import located
from lotsizing.model.timeline import minute_of
from lotsizing.model.validation import fields_of, text_of


class Buyer(NamedTuple):
    """It heads each order."""

    name: str = ""
    address: str = ""
    phone: str = ""
    email: str = ""


class Contact(NamedTuple):
    """Of a supplier."""

    email: str = ""
    phone: str = ""
    account: str = ""
    order_by: int | None = None
    """The minute of the day after which an order counts as placed on the next day that takes orders."""


def buyer_from(given: object) -> Buyer:
    keys = given._asdict() if isinstance(given, Buyer) else fields_of(given, "buyer", Buyer._fields)
    return Buyer(**{key: text_of(value, f"buyer.{key}") for key, value in keys.items()})


def contact_from(row: Mapping[str, Any]) -> Contact:
    email, phone, account = (text_of(row.get(key) or "", key) for key in ("email", "phone", "account"))
    with located("order_by"):
        return Contact(email, phone, account, minute_of(row["order_by"]) if row.get("order_by") else None)
