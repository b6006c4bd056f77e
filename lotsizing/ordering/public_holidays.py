"""The public holidays of `--country`, by period."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Any

from lotsizing.errors import InputError, shown
from lotsizing.model.shop_rows import Notice
from lotsizing.model.timeline import Timeline


@lru_cache(maxsize=8)
def public_holidays(country: str) -> Any:
    """The names by date, for a code such as `DE` or `DE-BW`."""
    import holidays

    code, _, region = country.strip().partition("-")
    regions = holidays.list_supported_countries().get(code.upper())
    if regions is None:
        raise InputError(f"--country: unknown country {shown(code)}. Give its ISO code, as in DE, US-CA or GB-ENG")
    known = {name.casefold(): name for name in regions}
    if region and region.casefold() not in known:
        raise InputError(f"--country: {code} has no region {shown(region)}. Known: {', '.join(regions[:60]) or 'none'}")
    # In a fixed language, since the locale would choose the names, and the names group the holidays.
    return holidays.country_holidays(code.upper(), known.get(region.casefold()), language="en_US")


def holidays_by_period(timeline: Timeline, country: str | None, stop: int) -> dict[int, str]:
    """The names of those before period `stop`. A week or a month goes by its first one."""
    if not country or timeline.first is None:
        return {}
    first, end = timeline.first, timeline.day(stop) or timeline.first
    days: list[date] = public_holidays(country)[first:end]
    return {timeline.position(day): _own_name(public_holidays(country)[day]) for day in days[::-1]}


def _own_name(names: str) -> str:
    """A day off in lieu, or a date that the library has estimated, is learnt with the holiday itself."""
    return re.sub(r"(?i)\s*\([^()]*\b(?:observed|estimated|substitute day)\b[^()]*\)|\*+$", "", names.split(";")[0])


def about_regions(country: str | None) -> Iterator[Notice]:
    """A country that is given without its region has only the holidays that all its regions share."""
    if country and not (found := public_holidays(country)).subdiv and found.subdivisions:
        code, regions = country.strip().upper().rstrip("-"), ", ".join(found.subdivisions[:60])
        advice = f"For those of a region too, give {code}-{found.subdivisions[0]} or the like: {regions}."
        yield Notice("region", f"--country {code} has only the holidays of the whole country. {advice}")
