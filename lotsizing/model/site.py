"""Items with the same periods, and what they share."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn, Self

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.keys import MOST_RECEIPTS
from lotsizing.model.levels import LEVEL_KEYS, Leftover, Links, levels_of, validated_levels
from lotsizing.model.shared import (
    SERIES_OFF,
    SHARED_KEYS,
    Limit,
    Line,
    Shared,
    Store,
    Supplier,
    built_shared,
    validated_shared,
)
from lotsizing.model.validation import check_format, sequence, text_of

FORMAT = "lotsizing-site/1"
LEVELS_FORMAT = "lotsizing-site/2"
"""That of a site with recipes or leftovers."""
SITE_KEYS = ("format", "name", "notes", "items", *SHARED_KEYS, *LEVEL_KEYS)

MOST_ITEMS = 10_000
MOST_ITEM_PERIODS = 400_000
MOST_CELLS = 20_000_000
"""Limit on the items' tables by lot and age, all together."""
MOST_SHARED_CELLS = 4_000_000
"""Limit on periods × the items of each store, supplier and line, all together."""


class Site:
    """Items that share stores, suppliers or lines, or are made from each other: immutable, and validated once.

    The keyword arguments are the keys of the site file. An item is an `Instance`, or the keys of one.
    """

    name: str
    notes: str
    n: int
    periods: tuple[str, ...]
    items: tuple[Instance, ...]
    stores: tuple[Store, ...]
    suppliers: tuple[Supplier, ...]
    lines: tuple[Line, ...]
    recipes: Mapping[str, Mapping[str, float]]
    """By made item: how much of each ingredient one unit uses."""
    leftovers: Mapping[str, Leftover]
    levels: tuple[tuple[str, ...], ...]
    """The items' names. Each lies on a later level than all that are made from it."""
    rules: frozenset[str]
    """The planners' rules that any item has, and `recipes` and `leftovers` if there are any."""
    _given: dict[str, Any]
    _positions: dict[str, int]

    def __init__(self, /, **given: Any) -> None:
        for key in given:
            if key not in SITE_KEYS:
                raise unknown("key", key, SITE_KEYS)
        if given.get("format") != FORMAT:
            check_format(given.get("format"), LEVELS_FORMAT)
        items = _items(given.get("items"))
        periods = common_periods(items)
        positions = {item.name: at for at, item in enumerate(items)}
        texts = {key: text_of(given[key], key) for key in ("name", "notes") if given.get(key) is not None}
        shared = {
            kind: validated_shared(kind, given[kind], positions, len(periods))
            for kind in SHARED_KEYS
            if given.get(kind) is not None
        }
        _check_shared(shared, len(periods))
        ties = {
            kind: validated_levels(kind, given[kind], positions) for kind in LEVEL_KEYS if given.get(kind) is not None
        }
        recipes, leftovers = _recipes(ties.get("recipes", ())), _leftovers(ties.get("leftovers", ()), items, positions)
        self.__dict__.update(
            {
                kind: tuple(built_shared(kind, entry, items, positions) for entry in shared.get(kind, ()))
                for kind in SHARED_KEYS
            },
            name=texts.get("name") or "site",
            notes=texts.get("notes", ""),
            n=len(periods),
            periods=periods,
            items=items,
            recipes=recipes,
            leftovers=leftovers,
            levels=levels_of(positions, recipes, leftovers),
            rules=frozenset(["recipes"] * bool(recipes) + ["leftovers"] * bool(leftovers)).union(
                *(item.rules for item in items)
            ),
            _given={**texts, "items": items, **shared, **{kind: entries for kind, entries in ties.items() if entries}},
            _positions=positions,
        )

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The site that a parsed site file describes."""
        if not isinstance(document, Mapping):
            raise InputError(f"expected an object with the key items, not {shown(document)}")
        return cls(**{str(name): value for name, value in document.items()})

    def to_dict(self) -> dict[str, Any]:
        """The site file, ready for `json.dump`."""
        rest = json.loads(json.dumps({**self._given, "items": None}))
        return {
            "format": LEVELS_FORMAT if rest.keys() & LEVEL_KEYS else FORMAT,
            **rest,
            "items": [item.to_dict() for item in self.items],
        }

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed. `None` takes a key away."""
        return type(self)(**{**self._given, **changes})

    def only(self, names: Iterable[str]) -> Self:
        """The site of some items alone, with the whole of each store, supplier and line that they use.

        Recipes and leftovers hold among those items only.
        """
        rows = sorted({self.position(name) for name in names})
        kept = {self.items[row].name for row in rows}
        shared = {
            kind: [
                _narrowed(entry, kept)
                for entry, thing in zip(self._given.get(kind, ()), getattr(self, kind), strict=True)
                if not kept.isdisjoint(thing.items)
            ]
            or None
            for kind in SHARED_KEYS
        }
        for kind in LEVEL_KEYS:
            entries = (
                entry
                for entry in self._given.get(kind, ())
                if kept >= {entry["item"], entry.get("into", entry["item"])}
            )
            shared[kind] = [own for entry in entries if (own := _narrowed(entry, kept)).get("uses", True)]
        return self.replace(items=[self.items[row] for row in rows], **shared)

    def position(self, name: str) -> int:
        """Where an item stands in `items`."""
        if name not in self._positions:
            raise unknown("item", name, self._positions, listed=False, most=12)
        return self._positions[name]

    def label(self, period: int) -> str:
        """A period's name in a sentence."""
        label = self.periods[period]
        return f"period {label}" if label.isdecimal() else label

    @property
    def currency(self) -> str:
        """The one that the items name, if they agree."""
        named = {item.currency for item in self.items} - {""}
        return named.pop() if len(named) == 1 else ""

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The stores, and then the lines."""
        return self.stores + self.lines

    def shared_by(self, name: str) -> tuple[Shared, ...]:
        """The stores, lines and the supplier of an item, but for those without any limit or terms."""
        return self._shared_by_row[self.position(name)]

    @cached_property
    def _shared_by_row(self) -> list[tuple[Shared, ...]]:
        found: list[tuple[Shared, ...]] = [()] * len(self.items)
        things: tuple[Limit | Supplier, ...] = self.limits + self.suppliers
        for thing in things:
            for row in thing.rows.tolist() if thing.binds else ():
                found[row] += (thing,)
        return found

    @cached_property
    def _links(self) -> Links:
        return Links.of(self._positions, self.recipes, self.leftovers)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Site is immutable: use replace()")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Site is immutable: use replace()")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_dict, (self._given,)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Site) and self._given == other._given)

    def __hash__(self) -> int:
        return hash((self.name, self.n, len(self.items)))

    def __repr__(self) -> str:
        return f"<Site {self.name!r}, {len(self.items)} items, {self.n} periods>"


def entries_of(site: Site, kind: str) -> list[dict[str, Any]]:
    """A site's `stores`, `suppliers` or `lines` as they were given. They must not be changed."""
    return site._given.get(kind, [])  # noqa: SLF001


def links_of(site: Site) -> Links:
    """A site's recipes and leftovers by the items' positions, which is no part of the public API."""
    return site._links  # noqa: SLF001


def has_levels(site: Site) -> bool:
    """Whether it has recipes or leftovers."""
    return bool(site.recipes or site.leftovers)


def is_alone(site: Site, name: str) -> bool:
    """Whether an item shares nothing, and is in no recipe and no leftovers."""
    return not (site.shared_by(name) or links_of(site).neighbours(site.position(name)))


def shared_during(site: Site, periods: Sequence[int]) -> dict[str, Any]:
    """A site's `stores`, `suppliers` and `lines`, as keys for some of its periods."""

    def during(key: str, value: Any) -> Any:
        return [value[t] for t in periods] if key in SERIES_OFF and isinstance(value, list) else value

    return {
        kind: [{key: during(key, value) for key, value in entry.items()} for entry in entries_of(site, kind)] or None
        for kind in SHARED_KEYS
    }


def parts_of(site: Site) -> list[Site | Instance]:
    """The site in parts that share nothing, even through other items. An item that shares nothing is its own."""
    parts: list[Site | Instance] = []
    seen: set[object] = set()
    for item in site.items:
        if item.name in seen:
            continue
        seen.add(item.name)
        names = [item.name]
        for name in names:  # The list grows on the way.
            tied = {site.items[row].name: None for row in links_of(site).neighbours(site.position(name))}
            names += [other for other in tied if other not in seen]
            seen.update(tied)
            for thing in site.shared_by(name):
                if thing not in seen:
                    names += [other for other in thing.items if other not in seen]
                    seen.update(thing.items, [thing])
        is_whole = len(names) == len(site.items)
        parts.append(item if is_alone(site, item.name) else site if is_whole else site.only(names))
    return parts


def check_size(items: int, n: int) -> None:
    """Refuse a site that is past the limits, before its items are built."""
    if not 1 <= items <= MOST_ITEMS:
        raise InputError(f"the site has {items:,} items; it needs 1 to {MOST_ITEMS:,}")
    if items * n > MOST_ITEM_PERIODS:
        raise InputError(
            f"the site has {items:,} items of {n:,} periods; items × periods may be at most {MOST_ITEM_PERIODS:,}. "
            "Plan fewer periods, or fewer items"
        )


def check_cells(site: Site) -> None:
    """Refuse to plan a site whose tables would not fit. One that only holds past sales needs none."""
    if sum(item.n * min(item.shelf_life or item.n, item.n) for item in site.items) > MOST_CELLS:
        raise InputError(
            f"periods × shelf life, added up over the items, may be at most {MOST_CELLS:,}. "
            "Set a shelf_life for the items that keep, or plan fewer periods"
        )


def _items(given: object) -> tuple[Instance, ...]:
    if given is None:
        raise InputError("items is missing: give a list of instances, each with a name of its own")
    entries, items = sequence(given, "items"), []
    check_size(len(entries), 1)
    for at, entry in enumerate(entries):
        name = entry.get("name") if isinstance(entry, Mapping) else None
        with located(f"item {shown(name)}" if name else f"items[{at}]"):
            items.append(entry if isinstance(entry, Instance) else Instance.from_dict(entry))
        check_size(len(entries), items[-1].n)
    return tuple(items)


def common_periods(items: Sequence[Instance]) -> tuple[str, ...]:
    """The labels of items that go together. They must agree on their periods, and differ in their names."""
    labelled, names = next((item for item in items if "periods" in tables_of(item).given), items[0]), set()
    for item in items:
        if item.name in names:
            raise InputError(f"items: two are called {shown(item.name)}. In a site, each needs a name of its own")
        names.add(item.name)
        if item.n != labelled.n or ("periods" in tables_of(item).given and item.periods != labelled.periods):
            spans = (
                f"{shown(each.name)} has {each.n:,}, {each.label(0)} to {each.label(-1)}" for each in (labelled, item)
            )
            raise InputError(f"the items of a site need the same periods, but {' and '.join(spans)}")
    return labelled.periods


def _check_shared(shared: Mapping[str, list[dict[str, Any]]], n: int) -> None:
    suppliers: dict[str, str] = {}
    for supplier in shared.get("suppliers", ()):
        for item in supplier.get("items", ()):
            if (first := suppliers.setdefault(item, supplier["name"])) != supplier["name"]:
                raise InputError(f"item {shown(item)} has two suppliers, {shown(first)} and {shown(supplier['name'])}")
    named = (
        entry.get(key, ()) for kind in shared.values() for entry in kind for key in ("items", "volume", "unit_time")
    )
    if n * sum(max(len(names), 1) for names in named) > MOST_SHARED_CELLS:
        raise InputError(
            f"periods × the items of each store, supplier and line may be at most {MOST_SHARED_CELLS:,} in all"
        )


def _recipes(entries: Iterable[Mapping[str, Any]]) -> Mapping[str, Mapping[str, float]]:
    """An amount of 0 is as good as none."""
    found = {entry["item"]: {part: float(q) for part, q in entry["uses"].items() if q} for entry in entries}
    return MappingProxyType({name: MappingProxyType(uses) for name, uses in found.items() if uses})


def _leftovers(
    entries: Iterable[Mapping[str, Any]], items: Sequence[Instance], positions: Mapping[str, int]
) -> Mapping[str, Leftover]:
    found = {entry["item"]: Leftover(entry["into"], float(entry.get("yield", 1))) for entry in entries}
    for item in (items[positions[each.into]] for each in found.values()):
        if item.n + len(item.receipts) > MOST_RECEIPTS:
            raise InputError(
                f"leftovers: {shown(item.name)} gets a lot of them in each period, and its periods and receipts "
                f"together may be at most {MOST_RECEIPTS:,}"
            )
    return MappingProxyType(found)


def _narrowed(entry: Mapping[str, Any], kept: Collection[str]) -> dict[str, Any]:
    narrowed = dict(entry)
    for key, value in entry.items():
        if key == "items":
            narrowed[key] = [name for name in value if name in kept]
        elif isinstance(value, dict):
            narrowed[key] = {name: amount for name, amount in value.items() if name in kept}
    return narrowed
