"""Puts one item's instance together from its own values, the table of items and `--set`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lotsizing.errors import located
from lotsizing.model.calendar import weekday_keys
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.keys import KEYS
from lotsizing.model.timeline import Timeline
from lotsizing.model.validation import number
from lotsizing.reading.cells.spellings import overrides
from lotsizing.reading.cells.units import STATED, WORKING_DAYS, converted
from lotsizing.reading.formats.documents import SiteDocument
from lotsizing.reading.options import Options
from lotsizing.reading.tables.demand import BLANK, LIMITS, MISSING
from lotsizing.reading.tables.item_table import ItemTable, Keys
from lotsizing.reading.today import Today

_PLACED_LATE = ("opening_stock", "no_delivery", "no_order", WORKING_DAYS)
_NEVER_FREE = ("setup_cost", "unit_cost", "holding_cost", "decay", "waste_cost")
"""An empty cell of these takes the previous period's value. In a limit or a rule, it means none."""
_OF_A_SHOP = {"unit", "currency", "holding_cost", "decay", "waste_cost", "early_discard", "order_of_use", "shelf_life"}
_OF_A_SHOP |= {"lost_sale_cost", "backlog_cost", "service_level"}
"""The keys that an item keeps at a shop. The others are about making, buying or storing it in the kitchen."""


class Entry(NamedTuple):
    """An item as its own file gives it."""

    place: str
    spellings: Sequence[str]
    """Its name, and then its codes."""
    keys: Keys
    timeline: Timeline | None
    """`None` for an instance file, whose keys stand as they are."""
    today: Today = Today()
    filled: Sequence[int] | None = None
    """From today on, the periods whose demand is written. `None` if all are."""
    shares: Mapping[int, float] = {}
    """The periods of which the table covers only a share."""
    site: SiteDocument | None = None
    """The site file that it is in."""
    is_ingredient: bool = False
    missing: Sequence[int] = ()
    """The periods that no export covers."""
    van: Keys | None = None
    """For an item at a shop: the keys that its van gives it."""


def assemble(entry: Entry, items: ItemTable | None, settings: Keys, options: Options) -> Instance:
    """The instance of an entry's `merged_keys`."""
    keys, timeline = merged_keys(entry, items, settings, options), entry.timeline
    flat = {key: keys.pop(key) for key in _PLACED_LATE if key in keys and (timeline or key not in entry.keys)}
    with located(entry.place):
        instance = Instance.from_dict(keys)
        return _with_flat_keys(instance, flat, timeline or Timeline.of_labels(instance.periods))


def merged_keys(entry: Entry, items: ItemTable | None, settings: Keys, options: Options) -> Keys:
    """`--set` beats the file's own values, which beat those of the table of items. Weekdays are not yet placed."""
    _, (name, *_), own, timeline, *_ = entry
    listed = (items.keys_of(*entry.spellings) if items else None) or {}
    if entry.van is not None:
        listed, settings = _at_a_shop(listed, entry.van), _at_a_shop(settings, {})
    unit = str(settings.get("unit") or own.get("unit") or listed.get("unit") or "")
    step = (timeline or _timeline(own.get("periods"))).unit

    def in_units(keys: Keys) -> Keys:
        left = {key: value for key, value in keys.items() if key not in settings or key in (STATED, "unit")}
        return converted(left, step, unit, options, name)

    listed = in_units(listed)
    if timeline:
        own, cycle = in_units(own), 7 if step == "day" else 1
        for key in LIMITS & own.keys() if options.command == "order" else ():
            past = _filled(key, own[key][: entry.today.period], listed.get(key))
            own[key] = _each_on_its_day(
                own[key], past if isinstance(past, list) else [past] * entry.today.period, cycle
            )
        own = {key: _filled(key, value, listed.get(key)) for key, value in own.items()}
        own |= {"name": name, "periods": timeline.labels}
    if "lead_time" in own:
        listed.pop(WORKING_DAYS, None)
    return {**listed, **own, **converted(settings, step, unit, None, name)}


def _at_a_shop(keys: Keys, van: Keys) -> Keys:
    kept = {key: value for key, value in keys.items() if key in _OF_A_SHOP}
    return {**kept, **van, STATED: {**keys.get(STATED, {}), **van.get(STATED, {})}}


def with_settings(instance: Instance, settings: Mapping[str, object]) -> Instance:
    """An instance after `--set`."""
    if not settings:
        return instance
    keys, timeline = overrides(settings, ""), Timeline.of_labels(instance.periods)
    keys = converted(keys, timeline.unit, str(keys.get("unit") or instance.unit), None, instance.name)
    flat = {key: keys.pop(key) for key in _PLACED_LATE if key in keys}
    instance = instance.replace(**keys) if keys else instance
    with located(instance.name):
        return _with_flat_keys(instance, flat, timeline)


def _timeline(labels: object) -> Timeline:
    return Timeline.of_labels([*map(str, labels)] if labels and isinstance(labels, list) else ["1"])


def _with_flat_keys(instance: Instance, flat: Keys, timeline: Timeline) -> Instance:
    """Add what can only be placed once the periods are known: the opening stock, and the rules on weekdays."""
    changes = Keys()
    if opening := number(flat.get("opening_stock") or 0, "opening_stock"):
        changes["receipts"] = [*tables_of(instance).given.get("receipts", ()), {"quantity": opening}]
    rules = flat.get("no_delivery") or (), flat.get("no_order") or ()
    changes |= weekday_keys(instance, timeline, *rules, working=bool(flat.get(WORKING_DAYS)))
    return instance.replace(**changes) if changes else instance


def _each_on_its_day(series: list[Any], past: list[Any], cycle: int) -> list[Any]:
    """A limit in a future row holds for that period alone. One without a row is as the last week of the `past` was."""
    usual = [
        BLANK if value is None else value for value in (past[-cycle:] if len(past) >= cycle else past[-1:]) or [None]
    ]
    later = enumerate(series[len(past) :])
    return [*series[: len(past)], *(usual[k % len(usual)] if value == MISSING else value for k, value in later)]


def _filled(key: str, value: Any, of_item: Any) -> Any:
    """A period without a value takes the item's, or else the previous period's; the first ones take the next."""
    if key == "demand" or not isinstance(value, list) or key not in KEYS or KEYS[key].form not in ("series", "rate"):
        return value
    if all(isinstance(entry, str) for entry in value):
        return of_item
    last, series = next(entry for entry in value if not isinstance(entry, str)), []
    for entry in value:
        if isinstance(entry, str) and isinstance(of_item, int | float):
            last = of_item
        elif entry == BLANK and key not in _NEVER_FREE:
            last = None
        elif not isinstance(entry, str):
            last = entry
        series.append(last)
    return series[0] if len({*series}) == 1 else series
