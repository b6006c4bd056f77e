"""The tables of shop.db. It is a released format: a change here needs a migration.

What happens in the shop is only ever appended, as an `Entry` with its rows. Undo marks the entry, and deletes nothing.
"""

from typing import Any

from django.db import models
from django.db.models import CASCADE, PROTECT

from lotsizing.model.keys import KEYS
from lotsizing.model.records import MORNING


class Settings(models.Model):
    """It has one row."""

    secret = models.TextField(default="")
    revision = models.IntegerField(default=0)
    """Grows with each change that can change an order."""
    version = models.IntegerField(default=0)
    """Here and below: grows with each edit of the row, so that a stale edit can be told."""
    buyer = models.JSONField(default=dict)
    currency = models.TextField(default="")
    method = models.JSONField(default=dict)
    """The keys of lotsizing.toml that say how to order."""
    reading = models.JSONField(default=dict)
    """The reader's options for the till's exports: the answers to its questions."""
    capacities = models.JSONField(default=dict)
    """Under `stores` and `lines`, by name."""
    till = models.JSONField(default=list)
    """The patterns of the exports that are read as they appear."""
    others = models.JSONField(default=list)
    """The patterns of the other files that the first start read."""
    notes = models.JSONField(default=list)
    """The warnings of that start, until they are dismissed."""
    first_day = models.DateField(null=True)
    """The shop's date at that start."""
    follows_clock = models.BooleanField(default=False)
    """Otherwise today is the day after the last sales: those are old, or made up."""
    is_example = models.BooleanField(default=False)

    @classmethod
    def load(cls) -> Any:
        return cls.objects.first() or cls(pk=1, till=["till"])


class Supplier(models.Model):
    name = models.TextField(unique=True)
    keys = models.JSONField(default=dict)
    """Those of a `Shop`'s supplier, but for its name and its items."""
    is_retired = models.BooleanField(default=False)
    version = models.IntegerField(default=0)


class Product(models.Model):
    """Anything that is sold or bought."""

    ITEM, DISH, NEW, IGNORED = "item", "dish", "new", "ignored"
    LOOSE_STEP = 0.1
    """What is weighed out is ordered in steps of so much of its unit."""

    name = models.TextField(unique=True)
    kind = models.TextField(default=NEW)
    till_names = models.JSONField(default=dict)
    """By the `name_key` of each other name that it has had: how many of its units one sale is."""
    keys = models.JSONField(default=dict)
    """An item's columns in a table of items, but for its name and its supplier. A dish may have a `unit`."""
    supplier = models.ForeignKey(Supplier, PROTECT, null=True)
    position = models.IntegerField(default=0)
    """On the shelves of its place."""
    is_retired = models.BooleanField(default=False)
    version = models.IntegerField(default=0)

    class Meta:
        ordering = ("position", "id")

    @property
    def unit(self) -> str:
        return str(self.keys.get("unit") or "")

    @property
    def price(self) -> float:
        """Of one unit."""
        return float(self.keys.get("unit_cost") or 0)

    @property
    def pack(self) -> float | None:
        """`None` for what comes loose."""
        size = self.keys.get("lot_multiple")
        return None if size == self.LOOSE_STEP and "pack_name" not in self.keys else size

    @property
    def places(self) -> list[str]:
        return [place.strip() for place in self.keys.get("place", "").split(";") if place.strip()] or [""]

    @property
    def is_made(self) -> bool:
        """Whether it is an item that is made here in batches."""
        return bool(self.kind == self.ITEM and self.keys.get("made") and not self.supplier_id)

    @property
    def has_recipe(self) -> bool:
        return bool(self.kind == self.DISH or (self.kind == self.ITEM and self.keys.get("made")))

    @property
    def is_ordered(self) -> bool:
        """An item is, once it has a cost or a recipe."""
        has_cost = self.has_recipe or any(key in KEYS and KEYS[key].cost for key in self.keys)
        return bool(self.kind == self.ITEM and not self.is_retired and has_cost)


class RecipeLine(models.Model):
    dish = models.ForeignKey(Product, CASCADE, related_name="+")
    part = models.ForeignKey(Product, CASCADE, related_name="+")
    quantity = models.FloatField()
    since = models.DateField(null=True)
    """From this day on, it replaces the dish's earlier line of that part."""


class Entry(models.Model):
    """What one form saved."""

    kind = models.TextField()
    key = models.TextField(unique=True, null=True)
    """Of the form and what it held, so that a second tap saves nothing."""
    title = models.TextField(default="")
    entered = models.DateTimeField()
    device = models.TextField(default="")
    undone = models.DateTimeField(null=True)
    edits = models.JSONField(default=list)
    """For each product, supplier or recipe that it changed: the table, the id, and the row before and after."""


class SalesDay(models.Model):
    """One day of one export."""

    entry = models.ForeignKey(Entry, CASCADE)
    date = models.DateField(db_index=True)
    first_minute = models.IntegerField(null=True)
    last_minute = models.IntegerField(null=True)
    sold = models.JSONField()
    """By the product's id."""
    sold_out = models.JSONField(default=list)
    drivers = models.JSONField(default=dict)
    """By the product's id and the driver's name: the values that were known ahead."""
    observed_drivers = models.JSONField(default=dict)
    """The same for those that were known only afterwards, such as the mean price paid."""


class Purchase(models.Model):
    """An order to one supplier for one day. Its lines are records."""

    supplier = models.ForeignKey(Supplier, PROTECT, null=True)
    ordered = models.DateField(null=True)
    arrives = models.DateField(db_index=True)
    number = models.TextField(default="")


class Record(models.Model):
    """A count, a line of an order, a delivery or some waste."""

    COUNT, ORDER, DELIVERY, WASTE = "count", "order", "delivery", "waste"

    entry = models.ForeignKey(Entry, CASCADE)
    kind = models.TextField()
    product = models.ForeignKey(Product, PROTECT)
    date = models.DateField()
    """For a line of an order, when it is due."""
    quantity = models.FloatField()
    topic = models.TextField(db_index=True)
    """Of the entries with one topic, the last counts. So a recount replaces a count, and an amendment an order."""
    is_current = models.BooleanField(default=True)
    """Whether it counts. This follows from the topics and from what is undone."""
    list_price = models.FloatField(default=0)
    pack = models.FloatField(null=True)
    purchase = models.ForeignKey(Purchase, PROTECT, null=True)
    is_awaited = models.BooleanField(default=False)
    """A delivery that is promised for its date, and not yet ticked off."""
    expiry = models.DateField(null=True)
    place = models.TextField(default="")
    when = models.IntegerField(default=MORNING)
    price = models.FloatField(null=True)
    ordered = models.DateField(null=True)
    reason = models.TextField(default="")
    extra = models.BooleanField(default=False)

    class Meta:
        indexes = (models.Index(fields=["kind", "date"], name="record_by_day"),)


class Event(models.Model):
    """A row of the calendar."""

    entry = models.ForeignKey(Entry, CASCADE)
    date = models.DateField()
    until = models.DateField()
    factor = models.FloatField(default=1)
    product = models.ForeignKey(Product, PROTECT, null=True)
    extra = models.FloatField(default=0)
    expect = models.FloatField(null=True)
    supplier = models.ForeignKey(Supplier, PROTECT, null=True)
    drivers = models.JSONField(default=dict)
    """By name, such as `promotion` or `price`."""


class Draft(models.Model):
    """The changes to a suggested order that is not sent yet."""

    topic = models.TextField(unique=True)
    quantities = models.JSONField(default=dict)
    """By the product's id."""
    version = models.IntegerField(default=0)


class SeenFile(models.Model):
    """A file of the folder, as it was when it was read."""

    path = models.TextField(unique=True)
    stamp = models.TextField()
    """Its size and its time of change."""
    digest = models.TextField()
    problem = models.TextField(default="")
    """Why an export could not be read."""
    has_changed = models.BooleanField(default=False)
    """For any other file: it has, and the user has not yet dismissed that."""


class Device(models.Model):
    """A phone that may come in. Until it is paired, its secret is the code on the office screen."""

    digest = models.TextField(unique=True)
    """Of its secret."""
    name = models.TextField(default="")
    created = models.DateTimeField()
    is_paired = models.BooleanField(default=False)
