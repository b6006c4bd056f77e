"""The user's language, which is English or Spanish, and the user's formats, which may be those of any country."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from datetime import date, datetime, time
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from babel import Locale, UnknownLocaleError, dates, numbers
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.translation import trans_real

from lotsizing.model.names import plain
from lotsizing.model.timeline import minute_of

COOKIE = "lotsizing_language"
_locale: ContextVar[str] = ContextVar("locale", default="en_GB")
Respond = Callable[[HttpRequest], HttpResponse]


def in_own_language(respond: Respond) -> Respond:
    """Middleware. The browser chooses the formats, and also the language unless a cookie does."""
    _load_translations()

    def middleware(request: HttpRequest) -> HttpResponse:
        tags = [tag for tag, _ in trans_real.parse_accept_lang_header(request.headers.get("Accept-Language", ""))]
        known, chosen = dict(settings.LANGUAGES), request.COOKIES.get(COOKIE, "")
        language = next((tag[:2] for tag in [chosen, *tags] if tag[:2] in known), "en")
        own = [tag for tag in tags if chosen not in known or tag[:2] == chosen]
        _locale.set(next(filter(None, map(_known_locale, [*own, language])), "en_GB"))
        with translation.override(language):
            return respond(request)

    return middleware


def _load_translations() -> None:
    """Django reads only compiled catalogues, and keeps them in memory. Compiling here saves a build step."""
    with TemporaryDirectory() as folder:
        settings.LOCALE_PATHS = [folder]
        for source in Path(__file__).with_name("locale").glob("*.po"):
            (compiled := Path(folder, source.stem, "LC_MESSAGES", "django.mo")).parent.mkdir(parents=True)
            with source.open("rb") as text, compiled.open("wb") as file:
                write_mo(file, read_po(text))
            trans_real.translation(source.stem)


@lru_cache(maxsize=64)
def _known_locale(tag: str) -> str | None:
    with suppress(UnknownLocaleError, ValueError):
        return str(Locale.parse(tag, sep="-"))
    return None


@lru_cache(maxsize=20_000)
def _formatted(value: float, pattern: str, locale: str) -> str:
    return numbers.format_decimal(value, pattern, locale)


def number(value: float) -> str:
    """With at most three decimals."""
    return _formatted(round(value, 3) + 0.0, "#,##0.###", _locale.get())


def rough(value: float) -> str:
    """An estimate, with two or three digits."""
    return number(round(value, 0 if abs(value) >= 20 else 1 if abs(value) >= 1 else 2))


def typed(value: float) -> str:
    """As it stands in a field: without separators of thousands."""
    return _formatted(float(f"{value:.9g}"), "0.#########", _locale.get())


def percent(share: float) -> str:
    return _formatted(round(share, 2), "0%", _locale.get())


def chance(share: float) -> str:
    """An estimate is never quite none, or certain."""
    return f"<{percent(0.01)}" if share < 0.005 else f">{percent(0.99)}" if share > 0.995 else percent(share)


@lru_cache(maxsize=20_000)
def _money(value: float, currency: str, locale: str) -> str:
    if numbers.is_currency(currency):
        return numbers.format_currency(value, currency, locale=locale)
    return f"{numbers.format_decimal(value, '#,##0.00', locale)}\u00a0{currency}".strip("\u00a0")


def money(value: float, currency: str) -> str:
    return _money(round(value, 2) + 0.0, currency, _locale.get())


@lru_cache(maxsize=4096)
def _dated(day: date, skeleton: str, locale: str) -> str:
    return dates.format_skeleton(skeleton, datetime.combine(day, time()), locale=locale)


def day(value: date, skeleton: str = "MMMEd") -> str:
    """By default with its weekday. `skeleton` names the parts, as in Unicode's CLDR."""
    text = _dated(value, skeleton, _locale.get()).removesuffix(".")  # It may end a sentence.
    return text.replace(" ", "\u00a0") if len(text) < 14 else text


def clock(value: str | int | datetime) -> str:
    """From a text such as 14:30, a minute of the day, or a moment."""
    if not isinstance(value, datetime):
        minute = value if isinstance(value, int) else minute_of(value)
        value = datetime(2000, 1, 1, minute // 60 % 24, minute % 60)
    return dates.format_time(value, "short", locale=_locale.get())


def weekday_names() -> list[str]:
    names = dates.get_day_names("abbreviated", locale=_locale.get())
    return [names[weekday] for weekday in range(7)]


def country_code(text: str) -> str:
    """From a country's name in English or in the user's language. Any other text is taken as a code."""
    names = (Locale.parse(locale).territories.items() for locale in ("en", _locale.get()))
    return next((code for own in names for code, name in own if plain(name) == plain(text)), text.upper())


def group_symbol() -> str:
    return numbers.get_group_symbol(_locale.get())
