"""Items made from items: a site's recipes and leftovers, and the levels that follow from them."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.validation import fields_of, number, sequence, text_of

LEVEL_KEYS = {"recipes": ("item", "uses"), "leftovers": ("item", "into", "yield")}
"""The keys of a site that tie one item's quantities to another's, and the keys of their entries."""
LEVEL_RULES = frozenset(LEVEL_KEYS)
"""A plugin must declare these in its `rules` to plan a site that has them, even if it is a move or a search."""


class Leftover(NamedTuple):
    """Each unit that an item discards arrives a period later as `amount` of the item `into`."""

    into: str
    amount: float


def validated_levels(kind: str, entries: object, items: Collection[str]) -> list[dict[str, Any]]:
    """A site's `recipes` or `leftovers` as plain JSON data."""

    def item(name: object, key: str) -> str:
        if name is None:
            raise InputError(f"{key} is missing")
        if (text := text_of(name, key)) not in items:
            raise InputError(f"{key}: {unknown('item', text, items, listed=False, most=12)}")
        return text

    checked: dict[str, dict[str, Any]] = {}
    for at, entry in enumerate(sequence(entries, kind)):
        given = fields_of(entry, f"{kind}[{at}]", LEVEL_KEYS[kind])
        with located(f"{kind}[{at}]"):
            if (name := item(given.get("item"), "item")) in checked:
                raise InputError(f"{shown(name)} has an entry already, and may have only one")
            checked[name] = own = dict[str, Any](item=name)
            if kind == "leftovers":
                own["into"] = item(given.get("into"), "into")
                own |= {} if given.get("yield") is None else {"yield": number(given["yield"], "yield")}
            elif isinstance(uses := given.get("uses"), Mapping):
                own["uses"] = {
                    item(part, "uses"): number(amount, f"uses of {shown(part)}") for part, amount in uses.items()
                }
            else:
                raise InputError(f"uses: expected an object with a quantity for each ingredient, not {shown(uses)}")
    return list(checked.values())


def innermost_first(parts: Mapping[str, Iterable[str]], noun: str = "a dish") -> list[str]:
    """The names that have a recipe, each after those among its parts."""
    inner = {whole: [part for part in own if part in parts] for whole, own in parts.items()}
    try:
        return list(TopologicalSorter(inner).static_order())
    except CycleError as error:
        circle = " → ".join(error.args[1][::-1])
        raise InputError(f"{noun} cannot go into itself, but these recipes make a circle: {circle}") from None


def levels_of(
    names: Collection[str], recipes: Mapping[str, Mapping[str, float]], leftovers: Mapping[str, Leftover]
) -> tuple[tuple[str, ...], ...]:
    """The items by low-level code (Orlicky 1975): each comes after all that are made from it.

    Items without a recipe share the last level, since they may share suppliers. Those of them that get leftovers and
    are no ingredient, such as a day-old shelf, come later still.
    """
    depth = dict.fromkeys(names, 0)
    for name in reversed(innermost_first(recipes, "an item")):
        for part in recipes[name]:
            depth[part] = max(depth[part], depth[name] + 1)
    last = max(depth.values())
    shelves = {each.into for each in leftovers.values()} - {part for uses in recipes.values() for part in uses}
    found: dict[int, list[str]] = {}
    for name in names:
        found.setdefault(depth[name] if name in recipes else last + (name in shelves), []).append(name)
    return tuple(tuple(found[level]) for level in sorted(found))


class Links(NamedTuple):
    """A site's recipes and leftovers by the items' positions. Each pair is another item's position and an amount."""

    ingredients: list[list[tuple[int, float]]]
    parents: list[list[tuple[int, float]]]
    """The items that are made from it."""
    into: list[list[tuple[int, float]]]
    sources: list[list[tuple[int, float]]]
    """The items whose leftovers it gets."""
    order: list[int]
    """Level by level."""
    level: list[int]

    @classmethod
    def of(
        cls, positions: Mapping[str, int], recipes: Mapping[str, Mapping[str, float]], leftovers: Mapping[str, Leftover]
    ) -> "Links":
        levels = {name: at for at, level in enumerate(levels_of(positions, recipes, leftovers)) for name in level}
        tables: list[Any] = [[[] for _ in positions] for _ in range(4)]
        links = cls._make([*tables, [positions[name] for name in levels], [levels[name] for name in positions]])
        for name, uses in recipes.items():
            for part, amount in uses.items():
                links.ingredients[positions[name]].append((positions[part], amount))
                links.parents[positions[part]].append((positions[name], amount))
        for name, (into, amount) in leftovers.items():
            links.into[positions[name]].append((positions[into], amount))
            links.sources[positions[into]].append((positions[name], amount))
        return links

    def neighbours(self, row: int) -> list[int]:
        """The items that a recipe or leftovers tie to this one."""
        return [other for table in self[:4] for other, _ in table[row]]  # type: ignore[misc]
