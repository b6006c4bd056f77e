"""Reads each item of some files, with the keys that the table of items and `--set` add to its own."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.files import matches
from lotsizing.model.instance import Instance, has_cost
from lotsizing.model.keys import KEYS
from lotsizing.model.names import name_key
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.site import check_size
from lotsizing.model.timeline import Timeline
from lotsizing.reading.assembly import Entry, assemble
from lotsizing.reading.cells.spellings import overrides
from lotsizing.reading.columns.locations import at_shop, split_name
from lotsizing.reading.columns.table import Table
from lotsizing.reading.options import RECORDS, SHEETS, Options
from lotsizing.reading.recipes import Menu
from lotsizing.reading.sources import Source, open_sources
from lotsizing.reading.tables.item_table import Keys
from lotsizing.reading.today import Today, find_today
from lotsizing.wording import listing

_FEW_FILES = 2
"""More files of past sales are a series of exports, whose notes would repeat."""


class ReadItem(NamedTuple):
    """An item as it was read. Its instance still lacks its stock, and the demand that dishes make for it."""

    entry: Entry
    """As its own file gives it."""
    instance: Instance
    source: Source
    timeline: Timeline
    today: Today
    goods: ShopItem
    """The instance with its code, pack name and place."""


def completed(entry: Entry, instance: Instance, source: Source, options: Options) -> ReadItem:
    """Adds the timeline, today and the code to an item's instance."""
    timeline = entry.timeline or Timeline.of_labels(instance.periods)
    with located(entry.place):
        today = entry.today if entry.timeline else find_today(timeline, instance.n, options)
    if options.today is None:
        counts = (table for table in source.records if table.table.purpose == "counts")
        today = today._replace(period=max([today.period, *(table.latest_morning(timeline) for table in counts)]))
    texts = source.item_table.texts_of(*entry.spellings) if source.item_table else []
    goods = ShopItem._make([instance, *(texts or [""] * 3), False, None])
    if levels := source.levels:
        name, shop = entry.spellings[0], split_name(entry.spellings[0], levels.shops)[1]
        goods = goods._replace(place=shop or goods.place, made=name in levels.made, leftover=levels.leftovers.get(name))
    return ReadItem(entry, instance, source, timeline, today, goods)


def read_items(
    paths: Sequence[Path], options: Options, *, costs_needed: bool = True, beside: Sequence[Table] = ()
) -> list[ReadItem]:
    """Read the items that `--item` selects, by default all. The flags on columns also apply to the tables `beside`."""
    many = [*paths, *(path for kind in RECORDS for each in getattr(options, kind) for path in matches(each, SHEETS))]
    if options.command != "run" and len(many) > _FEW_FILES:
        options = replace(options, note=_without_repeats(options.note, many))
    settings, sources = overrides(options.set), open_sources(paths, options, beside)
    codes = {name: others for source in sources for name, others in source.codes.items()}
    dishes = {name: others for source in sources if source.menu for name, others in source.menu.dishes().items()}
    shops = {at_shop("", shop): list[str]() for source in sources if source.levels for shop in source.levels.shops}
    tables = (table for each in sources for table in (each.stock, each.calendar, *each.records) if table)
    for table in dict.fromkeys(tables):
        others = {"calendar": dishes | shops, "waste": dishes}.get(table.table.purpose, {})
        table.check_items(codes | others)
    wanted, named, found = {name_key(name) for name in options.only}, set(), []
    for source in sources:
        entries = [entry for entry in source.entries if not wanted or wanted & {*map(name_key, entry.spellings)}]
        named |= {name_key(spelling) for entry in entries for spelling in entry.spellings}
        if source.menu and costs_needed and not options.only and not _has_costs(settings):
            entries = _without_costless(entries, source, source.menu, options)
        if source.sharing and entries and entries[0].timeline and options.command == "run":  # Refuse it early.
            with located(entries[0].place.rpartition(", item ")[0] or entries[0].place):
                check_size(len(entries), len(entries[0].timeline.labels))
        own = _assembled(entries, source, settings, options)
        if costs_needed:
            _check_costs(own, source)
        found += own
    for name in options.only:  # Items that share a name are told apart by their code, as in "Milk (M-1)".
        if name_key(name) not in named and not any(name_key(name).startswith(f"{other} (") for other in named):
            raise InputError(f"--item: {unknown('item', name, list(codes)[:30])}")
    return found


def _assembled(entries: Sequence[Entry], source: Source, settings: Keys, options: Options) -> list[ReadItem]:
    instances = [assemble(entry, source.item_table, settings, options) for entry in entries]
    if source.levels and entries:
        timeline = entries[0].timeline or Timeline.of_labels(instances[0].periods)
        with located(source.item_table.table.grid.name if source.item_table else source.name):
            instances = [*source.levels.finished({each.name: each for each in instances}, timeline).values()]
    return [completed(entry, instance, source, options) for entry, instance in zip(entries, instances, strict=True)]


def _without_repeats(note: Callable[[str], object], paths: Sequence[Path]) -> Callable[[str], object]:
    """A `note` that skips repeats: many exports of one till would each say the same of their columns and rows."""
    prefixes = tuple(f"{path}{mark}" for path in paths for mark in ":,")
    said = set()

    def once(text: str) -> None:
        # Two notes are the same if they differ only in their file, their counts, plurals, or "and 3 more".
        gist = re.sub(r"[\d., ]+|s\b|and|more", "", text.partition(": ")[2]) if text.startswith(prefixes) else text
        if gist not in said:
            said.add(gist)
            note(text)

    return once


def _has_costs(keys: Keys) -> bool:
    given = (key for key, value in keys.items() if key in KEYS and KEYS[key].cost and value is not None)
    return any(not (isinstance(keys[key], list) and all(isinstance(each, str) for each in keys[key])) for key in given)


def _without_costless(entries: list[Entry], source: Source, menu: Menu, options: Options) -> list[Entry]:
    """Leave out what has no costs and is in no recipe. It is not checked further, and counts against no limit."""
    kept, left_out, table, levels = list[Entry](), list[Entry](), source.item_table, source.levels
    needed = {entry.spellings[0] for entry in entries if entry.is_ingredient}
    if levels:  # What supplies an ingredient or gets leftovers is needed, and so is a made item wherever it is sold.
        needed |= {each.into for each in levels.leftovers.values()} | levels.made - levels.sent.keys()
        needed |= {item for name, (item, _) in levels.sent.items() if name in needed}
        needed |= {name for name, (item, _) in levels.sent.items() if item in needed}
    for entry in entries:
        listed = (table.keys_of(*entry.spellings) if table else None) or {}
        is_kept = entry.spellings[0] in needed or entry.site or _has_costs(entry.keys) or _has_costs(listed)
        (kept if is_kept else left_out).append(entry)
    if not any(_has_costs(each.keys) or (table and table.keys_of(*each.spellings)) for each in kept):
        return entries  # Nothing has costs, and the error for that names them all.
    if left_out:
        named = [_with_nearest(entry.spellings[0], list(menu.sold), "recipe") for entry in left_out[:40]]
        more = f" and {len(left_out) - 40:,} more" * (len(left_out) > 40)
        options.note(f"Sold without a recipe and without costs, and so left out: {', '.join(named)}{more}")
    return kept


def _check_costs(found: list[ReadItem], source: Source) -> None:
    costless = [each for each in found if not has_cost(each.instance) and not each.entry.site]
    costless = [each for each in costless if not (source.levels and source.levels.needs_no_costs(each.instance.name))]
    if costless:
        listed = source.item_table.index.labels if source.item_table and source.menu else []
        names = [_with_nearest(shown(each.instance.name), listed, "item") for each in costless[:5]]
        names += [f"{len(costless) - 5:,} more"] * (len(costless) > 5)
        place = costless[0].entry.place.removesuffix(f", item {costless[0].instance.name}")
        raise InputError(
            f"{place}: no cost is given for {listing(names)}. Give at least one, as in "
            "--set setup_cost=40 --set holding_cost=0.1, or list each item's costs in a table for --items"
        )


def _with_nearest(name: str, known: Sequence[str], noun: str) -> str:
    near = get_close_matches(name.strip('"'), known[:2000], n=1, cutoff=0.8)
    return f"{name} (is it the {noun} {near[0]}?)" if near else name
